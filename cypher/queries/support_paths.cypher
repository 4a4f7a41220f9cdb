// For each belief that leads to $belief within a zone, in up to six supports, a shortest such path.
// :param {graph: 'demo', belief: 'dry-first'}
MATCH (goal:Belief {graph: $graph})-[:IN_ZONE]->(z:ReasoningZone)
WHERE goal.id IN [$belief, toString($belief)]
MATCH path = SHORTEST 1 (goal) (()<-[:SUPPORTS]-(step:Belief) WHERE (step)-[:IN_ZONE]->(z)){1,6} (start)
WHERE start <> goal
RETURN z.id AS zone, start.id AS start, length(path) AS steps, [b IN reverse(nodes(path)) | b.id] AS path
ORDER BY zone, steps, start
