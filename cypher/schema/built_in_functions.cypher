// The functions that come with Neo4j, and from no plugin.
SHOW BUILT IN FUNCTIONS YIELD name
RETURN DISTINCT name
