// Replaces all properties of edges, by elementIds that were read in this transaction.
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[r]->() WHERE elementId(r) = $element[i]
SET r = $properties[i]
RETURN count(r) AS written
