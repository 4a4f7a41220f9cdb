"""RDF in all its syntaxes. Start at `reader.py`."""
