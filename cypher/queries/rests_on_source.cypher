// Accepted beliefs that only one source asserts, or only $source, and the accepted ones that they support.
// :param {graph: 'demo', source: null}
MATCH (s:BeliefSource {graph: $graph}) WHERE s.id IS NOT NULL AND ($source IS NULL OR s.id = toString($source))
MATCH (s)-[:ASSERTS]->(b:ACCEPTED)
WHERE NOT EXISTS { (b)-[:RELATES_TO*0..2 {rule: 'agreement'}]-()<-[:ASSERTS]-(other) WHERE other <> s }
RETURN s.id AS source, b.id AS id, b.text AS text, b.confidence AS confidence,
       COLLECT { MATCH (b)-[:SUPPORTS]->(c:ACCEPTED) RETURN DISTINCT c.id ORDER BY c.id } AS supports
ORDER BY source, confidence DESC, id
