"""Every Cypher query of kg-rz, each in a file of its own."""
