"""The managed Neo4j: fetched, configured, started and stopped with no Docker and no system Java."""

from kg_rz.localdb.server import ManagedDatabase

__all__ = ["ManagedDatabase"]
