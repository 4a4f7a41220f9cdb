"""Finds the statements that contradict each other under some rules. Start at `edges.py`."""
