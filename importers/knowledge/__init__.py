"""Readers for knowledge graphs whose edges are statements, such as RDF."""
