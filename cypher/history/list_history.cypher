// `kg-rz history`: newest first. For a $belief, the changes that concern it and the loads of its $files.
MATCH (c:BeliefChange {graph: $graph})
WHERE c.summary IS NOT NULL
  AND ($belief IS NULL OR $belief IN c.concerns OR any(file IN c.files WHERE file IN $files))
WITH c ORDER BY c.revision DESC SKIP $offset LIMIT $limit
RETURN c.revision AS revision, c.at AS at, c.kind AS kind, c.summary AS summary, c.undone_by AS undone_by,
       c.overwritten_by AS overwritten_by, CASE WHEN $belief IS NOT NULL THEN c.shifts END AS shifts
