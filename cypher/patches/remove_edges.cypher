// The $element ids come from this transaction.
UNWIND $element AS element
MATCH ()-[r]->() WHERE elementId(r) = element
DELETE r
RETURN count(*) AS written
