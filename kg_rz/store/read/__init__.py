"""Reads from Neo4j: a whole graph for a run, a page of a list, or a user's own query."""
