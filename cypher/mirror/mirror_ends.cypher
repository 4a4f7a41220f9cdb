// The nodes at the ends of relationships, and those that a user's query returned.
UNWIND $element AS element
MATCH (n) WHERE elementId(n) = element
RETURN collect([element, labels(n), THEIRS(n), n.rz_belief]) AS rows
