// Beliefs that are accepted only because nothing defeats them, first those that others lean on.
// :param {graph: 'demo'}
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL AND b.status = 'assumed'
RETURN b.id AS id, b.text AS text, COUNT { (b)-[:SUPPORTS]->(:ACCEPTED) } AS supports
ORDER BY supports DESC, id
