"""Makes writes atomic, with one writer at a time on a graph. Start at `writer.py`."""
