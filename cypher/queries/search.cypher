// Full-text search within the zones, or one $zone. $text is a Lucene query, like `gutter AND storm*`.
// :param {graph: 'demo', text: 'gutter', zone: null, index: null}
CALL db.index.fulltext.queryNodes(coalesce($index, 'kg_rz_text'), toString($text)) YIELD node AS b, score
WHERE b.graph = $graph
MATCH (b)-[m:IN_ZONE]->(z:ReasoningZone) WHERE $zone IS NULL OR z.id = $zone
RETURN z.id AS zone, m.side AS side, b.id AS id, b.text AS text, b.status AS status, score
ORDER BY score DESC, id, zone
