"""Finds, opens and decodes a file, whatever its format."""
