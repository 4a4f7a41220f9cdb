"""Readers for the files of graph tools, such as GraphML and the exports of Neo4j."""
