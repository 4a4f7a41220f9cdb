"""Changes of a stored graph. Each is made on a `Draft`, and all take the one way of `path`."""
