// Takes the results off those nodes of annotate.cypher whose beliefs are retracted.
UNWIND $element AS element
MATCH (n) WHERE elementId(n) = element AND n.rz_graph IS NULL
REMOVE n.rz_confidence, n.rz_zone, n.rz_accepted
