// Creates the beliefs $id. $more holds their further properties, and is empty if none has any.
// The lists of results are empty too, except in a first load, which computes them beforehand.
UNWIND range(0, size($id) - 1) AS i
CREATE (b:Belief {graph: $graph, id: $id[i], confidence: $confidence[i], dispute: $dispute[i],
                  status: $status[i],
                  zone: $zone[i], side: $side[i], sourced_credibility: $sourced_credibility[i],
                  item_verdict: $item_verdict[i], item_runner_up: $item_runner_up[i]})
SET b += coalesce($more[i], {})
FOREACH (_ IN CASE WHEN $zone[i] IS NOT NULL THEN [1] END | SET b:ZONE)
FOREACH (_ IN CASE WHEN $accepted[i] THEN [1] END | SET b:ACCEPTED)
RETURN count(b) AS written
