// `kg-rz zones`: the atlas, best first.
MATCH (z:ReasoningZone {graph: $graph})
WHERE z.id IS NOT NULL
WITH z ORDER BY z.rank SKIP $offset LIMIT $limit
RETURN z.id AS id, z.rank AS rank, z.size AS size, z.score AS score,
       z.mean_confidence AS mean_confidence, z.min_confidence AS min_confidence,
       z.contradiction_cut AS contradiction_cut, z.support_loss AS support_loss,
       z.overlap AS overlap, z.regrown_from AS regrown_from, z.about AS name
