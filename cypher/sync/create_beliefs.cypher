// $more holds the further properties of each belief, and is empty if none has any.
UNWIND range(0, size($id) - 1) AS i
CREATE (b:Belief {graph: $graph, id: $id[i]})
SET b += coalesce($more[i], {})
RETURN count(b) AS written
