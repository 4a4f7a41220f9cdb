// A zone is known by its graph and its id.
CREATE CONSTRAINT kg_rz_zone_key IF NOT EXISTS
FOR (z:ReasoningZone) REQUIRE (z.graph, z.id) IS UNIQUE
