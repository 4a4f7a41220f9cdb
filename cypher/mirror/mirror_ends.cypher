// The nodes at the ends of the relationships that a user's query returned.
UNWIND $element AS element
MATCH (n) WHERE elementId(n) = element
RETURN element, labels(n) AS labels, properties(n) AS properties
