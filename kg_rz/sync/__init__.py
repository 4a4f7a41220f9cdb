"""The only code that talks to Neo4j: load, pull, write back, lock and journal."""
