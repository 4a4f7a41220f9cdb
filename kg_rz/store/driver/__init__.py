"""The connection to Neo4j: transactions, errors, Cypher files and property values."""
