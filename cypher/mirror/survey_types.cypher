// For each type of the user's relationships: how many nodes have it, and how many of those with
// several ends. Graphiti's facts count by their names, and LightRAG's by their keywords.
MATCH (a) WHERE NOT a:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND none(label IN labels(a) WHERE label IN $without)
CALL (a) {
  MATCH (a)-[r]->(b) WHERE NOT b:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
    AND none(label IN labels(b) WHERE label IN $without)
  RETURN type(r) AS type, count(*) AS own, count(DISTINCT b) AS ends,
         CASE WHEN r.fact IS NOT NULL THEN toStringOrNull(r.name)
              WHEN type(r) = 'DIRECTED' THEN toStringOrNull(r.keywords) END AS name
}
RETURN type, coalesce(name, type) AS predicate, sum(own) AS relationships, count(*) AS subjects,
       sum(CASE WHEN ends > 1 THEN 1 ELSE 0 END) AS with_several
ORDER BY relationships DESC, predicate
