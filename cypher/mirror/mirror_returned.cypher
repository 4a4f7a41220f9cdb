// The properties of the relationships that a user's query returned.
UNWIND $element AS element
MATCH ()-[r]->() WHERE elementId(r) = element
RETURN collect([element, THEIRS(r)]) AS rows
