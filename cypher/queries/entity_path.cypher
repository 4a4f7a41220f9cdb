// A shortest chain of statements from one entity to another that meets no contradiction.
// :param {graph: 'demo', from: 'the mill', to: 'the bridge'}
MATCH (start:BeliefEntity {graph: $graph}) WHERE start.id IS NOT NULL AND toString($from) IN [start.id, start.name]
MATCH (end:BeliefEntity {graph: $graph}) WHERE end.id IS NOT NULL AND toString($to) IN [end.id, end.name] AND end <> start
// No two accepted statements contradict each other. A negated one links nothing.
MATCH path = shortestPath((start)-[:SUBJECT|OBJECT*..40]-(end))
WHERE all(n IN nodes(path) WHERE n:BeliefEntity OR (n:ACCEPTED AND n.negated IS NULL))
WITH [n IN nodes(path) WHERE n:Belief] AS chain ORDER BY size(chain) LIMIT 1
UNWIND range(1, size(chain)) AS step
WITH step, chain[step - 1] AS b
RETURN step, b.text AS statement, b.confidence AS confidence, b.zone AS zone, b.id AS id
ORDER BY step
