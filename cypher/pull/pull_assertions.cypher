// Who asserts one page of beliefs, as three columns. A confidence of -1 stands for none.
BELIEFS(b)
MATCH (b)<-[r:ASSERTS]-(s)
// Set apart, so that no plan starts from `s`.
WITH b, r, s SKIP 0
WHERE s:BeliefSource AND s.graph = $graph AND s.id IS NOT NULL
RETURN collect(toString(s.id)) AS source, collect(b.id) AS id,
       collect(coalesce(toFloatOrNull(r.confidence), -1.0)) AS confidence
