// The beliefs whose texts best fit the Lucene query $text. A spelling leads to its value.
CALL db.index.fulltext.queryNodes($index, $text) YIELD node AS hit
WHERE hit.graph = $graph AND hit.id IS NOT NULL AND hit.no_value IS NULL
WITH hit LIMIT 1000
MATCH (hit)-[:RELATES_TO*0..2 {rule: 'agreement'}]->(b)
WHERE NOT EXISTS { (b)-[:RELATES_TO {rule: 'agreement'}]->() }
RETURN DISTINCT b.id AS id, toStringOrNull(hit.text) AS text, b:ACCEPTED AS accepted,
       b.confidence AS confidence, b.remembered_at AS times
