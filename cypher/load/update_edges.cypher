// The $element ids come from an earlier transaction, so each is checked against its file.
UNWIND range(0, size($element) - 1) AS i
MATCH (a)-[r]->()
WHERE elementId(r) = $element[i] AND r.origin = $origin[i] AND a.graph = $graph
SET r += $changes[i]
RETURN count(r) AS written
