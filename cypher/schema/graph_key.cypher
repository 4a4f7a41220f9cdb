// One node stands for each graph.
CREATE CONSTRAINT kg_rz_graph_key IF NOT EXISTS
FOR (g:BeliefGraph) REQUIRE g.name IS UNIQUE
