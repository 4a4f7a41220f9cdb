// `kg-rz beliefs`: most confident first, or with $disputed the most disputed. A filter that is null lets all pass.
// With a $floor, only beliefs of at least that confidence are sorted: the start of the list.
CALL () {
  UNWIND CASE WHEN $zone IS NULL THEN [1] END AS _
  MATCH (b:Belief {graph: $graph})
  WHERE b.id IS NOT NULL AND ($floor IS NULL OR b.confidence >= $floor)
  RETURN b, b.side AS side
  UNION ALL
  MATCH (z:ReasoningZone {graph: $graph, id: $zone})<-[m:IN_ZONE]-(b:Belief)
  USING INDEX z:ReasoningZone(graph, id)
  WHERE b.graph = $graph AND b.id IS NOT NULL
  RETURN b, m.side AS side
}
WITH b, side
WHERE ($side IS NULL OR side = $side)
  AND ($status IS NULL OR b.status IN $status)
  AND ($piece IS NULL OR any(words IN [b.id, b.text]
                             WHERE toLower(toStringOrNull(words)) CONTAINS toLower($piece)))
  AND all(key IN keys($where) WHERE any(value IN [] + b[key]
                                        WHERE toLower(toStringOrNull(value)) = $where[key]))
WITH b, side ORDER BY CASE WHEN $disputed THEN round(coalesce(toFloatOrNull(b.dispute), -1), 6) END DESC,
                      coalesce(b.confidence, -1) DESC, toString(b.id) SKIP $offset LIMIT $limit
RETURN toString(b.id) AS id, b.text AS text, coalesce(b.sourced_credibility, b.credibility) AS credibility,
       b.confidence AS confidence, b.status AS status, b:ACCEPTED AS accepted,
       coalesce($zone, b.zone) AS zone, side, b.dispute AS dispute
