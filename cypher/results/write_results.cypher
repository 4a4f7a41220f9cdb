// The results of the beliefs for which they changed. A null removes the property.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
SET b.confidence = $confidence[i], b.dispute = coalesce($dispute[i], b.dispute),
    b.status = $status[i], b.zone = $zone[i], b.side = $side[i],
    b.sourced_credibility = $sourced_credibility[i],
    b.item_verdict = $item_verdict[i], b.item_runner_up = $item_runner_up[i]
FOREACH (_ IN CASE WHEN $zone[i] IS NOT NULL THEN [1] END | SET b:ZONE)
FOREACH (_ IN CASE WHEN $zone[i] IS NULL THEN [1] END | REMOVE b:ZONE)
FOREACH (_ IN CASE WHEN $accepted[i] THEN [1] END | SET b:ACCEPTED)
FOREACH (_ IN CASE WHEN NOT $accepted[i] THEN [1] END | REMOVE b:ACCEPTED)
RETURN count(b) AS written
