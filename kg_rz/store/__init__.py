"""Layer 3: the store, which keeps graphs in sync with Neo4j and is the only code that talks to it.

Its folders build on each other in this order: `driver`, `read`, `commit`, `write`. `server` runs
the managed Neo4j.
"""
