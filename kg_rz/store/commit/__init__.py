"""Makes each change whole or not at all, with one writer at a time. Start at `writer.py`."""
