// An entity is known by its graph and its id.
CREATE CONSTRAINT kg_rz_entity_key IF NOT EXISTS
FOR (n:BeliefEntity) REQUIRE (n.graph, n.id) IS UNIQUE
