// The nodes at the ends of relationships, and those that a user's query returned.
UNWIND $element AS element
MATCH (n) WHERE elementId(n) = element
RETURN element, labels(n) AS labels, THEIRS(n) AS properties, n.rz_belief AS marker
