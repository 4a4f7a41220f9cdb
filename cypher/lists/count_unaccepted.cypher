// How many items have no accepted value, and so are missing from an export of the accepted beliefs.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.item_verdict IS NOT NULL AND NOT b:ACCEPTED
RETURN count(DISTINCT [coalesce(b.item_subject, b.subject), coalesce(b.item_predicate, b.predicate),
                       b.valid_from, b.valid_to]) AS items
