"""Readers for debates, argument maps, argumentation frameworks, and claims with evidence."""
