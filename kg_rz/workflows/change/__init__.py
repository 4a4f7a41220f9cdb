"""Changes to a graph. Each is made on a `Draft`; `attempt.py` computes, `stored.py` commits."""
