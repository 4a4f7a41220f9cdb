// A belief is known by its graph and its id. The index behind this serves every look-up.
// There is no index on `graph` alone, since the planner would prefer it and scan.
CREATE CONSTRAINT kg_rz_belief_key IF NOT EXISTS
FOR (b:Belief) REQUIRE (b.graph, b.id) IS UNIQUE
