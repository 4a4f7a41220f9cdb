// One record for each file, which the next load of that file replaces.
UNWIND $record AS record
MERGE (c:BeliefChange {graph: $graph, kind: 'load', origin: record.origin})
SET c += record
RETURN count(c) AS written
