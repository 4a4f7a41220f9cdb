// A source is known by its graph and its id.
CREATE CONSTRAINT kg_rz_source_key IF NOT EXISTS
FOR (n:BeliefSource) REQUIRE (n.graph, n.id) IS UNIQUE
