"""Changes to a graph. Each is made on a `Draft`, and `attempt.py` computes and commits it."""
