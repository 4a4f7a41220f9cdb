"""The managed Neo4j: fetched, configured, started and stopped with no Docker and no system Java."""
