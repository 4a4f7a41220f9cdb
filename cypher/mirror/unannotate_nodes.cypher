// Takes the results off those of the user's nodes whose beliefs are retracted.
UNWIND $element AS element
MATCH (n) WHERE elementId(n) = element
REMOVE n.rz_confidence, n.rz_zone, n.rz_accepted
