"""The ways to find zones, a module each. `registry.py` says what all of them promise."""
