"""Layer 3: the sync layer, which is the only code that talks to Neo4j.

Its folders build on each other in this order: `driver`, `read`, `commit`, `write`. `server` runs
the managed Neo4j.
"""
