// `kg-rz beliefs`: most confident first. A filter that is null lets all pass.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL
  AND ($status IS NULL OR b.status IN $status)
  AND ($piece IS NULL OR any(words IN [b.id, b.text]
                             WHERE toLower(toStringOrNull(words)) CONTAINS toLower($piece)))
  AND ($zone IS NULL OR EXISTS { (b)-[:IN_ZONE]->(z) WHERE z.id = $zone })
  AND all(key IN keys($where) WHERE any(value IN [] + b[key]
                                        WHERE toLower(toStringOrNull(value)) = $where[key]))
WITH b, CASE WHEN $zone IS NULL THEN b.side
             ELSE [(b)-[m:IN_ZONE]->(z) WHERE z.id = $zone | m.side][0] END AS side
WHERE $side IS NULL OR side = $side
WITH b, side ORDER BY coalesce(b.confidence, -1) DESC, toString(b.id) SKIP $offset LIMIT $limit
RETURN toString(b.id) AS id, b.text AS text, coalesce(b.credibility, b.sourced_credibility) AS credibility,
       b.confidence AS confidence, b.status AS status, b:ACCEPTED AS accepted,
       coalesce($zone, b.zone) AS zone, side
