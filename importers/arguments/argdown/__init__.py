"""Argdown, as its source text and as its JSON export. Both are read into one `Model`."""
