// Deletes edges by elementId. The ids were read in this transaction, so they need no check.
UNWIND $element AS element
MATCH ()-[r]->() WHERE elementId(r) = element
DELETE r
RETURN count(*) AS written
