"""Layer 3: writes a graph with its results in the formats of other tools. See `writers.py`."""
