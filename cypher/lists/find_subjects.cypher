// The subjects with $piece in one of their spellings, in their label, or in the name that they go by.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.subject IS NOT NULL
  AND any(words IN [b.subject, b.subject_name, b.item_subject]
          WHERE toLower(toStringOrNull(words)) CONTAINS toLower($piece))
RETURN DISTINCT coalesce(b.item_subject, b.subject) AS subject, b.subject AS spelling, b.subject_name AS label
