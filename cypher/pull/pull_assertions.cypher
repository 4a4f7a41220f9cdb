// Who asserts one page of beliefs, as three columns. A confidence of -1 stands for none.
BELIEFS(b)
MATCH (b)<-[r:ASSERTS]-(s:BeliefSource)
WHERE s.graph = $graph AND s.id IS NOT NULL
RETURN collect(toString(s.id)) AS source, collect(b.id) AS id,
       collect(coalesce(toFloatOrNull(r.confidence), -1.0)) AS confidence
