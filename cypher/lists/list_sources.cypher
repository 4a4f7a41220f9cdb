// `kg-rz sources`: the most credible first. A marker for no value is not counted as a statement.
MATCH (s:BeliefSource {graph: $graph})
WHERE s.id IS NOT NULL
WITH s ORDER BY coalesce(s.credibility, 0.5) DESC, toString(s.id) SKIP $offset LIMIT $limit
WITH s, COUNT { (s)-[:ASSERTS]->(b:Belief) WHERE b.no_value IS NULL } AS statements
RETURN toString(s.id) AS id, coalesce(s.credibility, 0.5) AS credibility,
       s.credibility IS NOT NULL AND NOT coalesce(s.credibility = s.assigned, false) AS stated,
       statements,
       CASE WHEN statements > 0 THEN 1.0 * COUNT { (s)-[:ASSERTS]->(:ACCEPTED) } / statements END AS accepted,
       s.accuracy AS accuracy, s.accuracy_low AS accuracy_low, s.accuracy_high AS accuracy_high,
       s.checked AS checked, s.checked_right AS checked_right,
       s.copies AS copies, s.likeness AS likeness, s.independence AS independence
