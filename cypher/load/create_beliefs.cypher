// $more holds the further properties of each belief, and is empty if none has any.
// The results are empty lists too, unless this is a first load, which knows them ahead.
UNWIND range(0, size($id) - 1) AS i
CREATE (b:Belief {graph: $graph, id: $id[i], confidence: $confidence[i], status: $status[i],
                  zone: $zone[i], side: $side[i], sourced_credibility: $sourced_credibility[i]})
SET b += coalesce($more[i], {})
FOREACH (_ IN CASE WHEN $zone[i] IS NOT NULL THEN [1] END | SET b:ZONE)
FOREACH (_ IN CASE WHEN $accepted[i] THEN [1] END | SET b:ACCEPTED)
RETURN count(b) AS written
