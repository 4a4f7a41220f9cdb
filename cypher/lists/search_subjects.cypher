// The subjects of the statements whose texts best fit the Lucene query $text.
CALL db.index.fulltext.queryNodes($index, $text) YIELD node AS b
WHERE b.graph = $graph AND b.subject IS NOT NULL
WITH b LIMIT 300
RETURN DISTINCT toString(b.subject) AS subject, toStringOrNull(b.subject_name) AS label
