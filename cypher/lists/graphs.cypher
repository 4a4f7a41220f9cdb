// Every graph: those with a node of their own, and those that were only written by hand.
CALL () {
  MATCH (g:BeliefGraph) WHERE g.name IS NOT NULL RETURN g.name AS name, 0 AS beliefs
  UNION ALL
  MATCH (b:Belief) WHERE b.graph IS NOT NULL RETURN b.graph AS name, count(*) AS beliefs
}
WITH name, sum(beliefs) AS beliefs
OPTIONAL MATCH (g:BeliefGraph {name: name})
RETURN name, coalesce(g.state, 'stale') AS state, beliefs, g.edges AS edges, g.zones AS zones,
       coalesce(g.revision, 0) AS revision,
       COLLECT {
         MATCH (c:BeliefChange {graph: name, kind: 'load'}) WHERE c.digest <> ''
         RETURN c.origin ORDER BY c.position
       } AS files
ORDER BY name
