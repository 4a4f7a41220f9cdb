"""Every Cypher statement of kg-rz, each in a file of its own."""
