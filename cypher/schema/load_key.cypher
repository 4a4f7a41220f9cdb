// A loaded file is known by its graph and its name. The index keeps a load of many files linear.
CREATE CONSTRAINT kg_rz_load_key IF NOT EXISTS
FOR (c:BeliefChange) REQUIRE (c.graph, c.kind, c.origin) IS UNIQUE
