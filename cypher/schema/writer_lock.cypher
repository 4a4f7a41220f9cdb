// Makes a second writer wait in commit/lock.cypher. No committed node has this property.
CREATE CONSTRAINT kg_rz_writer_lock IF NOT EXISTS
FOR (g:BeliefGraph) REQUIRE g.lock IS UNIQUE
