// The marks of all graphs on the user's nodes and relationships.
MATCH (n) WHERE n.rz_graph IS NOT NULL
RETURN true AS is_node, elementId(n) AS element, n.rz_graph AS graph, n.rz_belief AS belief,
       coalesce(n.rz_statements, []) AS statements
UNION ALL
MATCH ()-[r]->() WHERE r.rz_graph IS NOT NULL
RETURN false AS is_node, elementId(r) AS element, r.rz_graph AS graph, r.rz_belief AS belief,
       [] AS statements
