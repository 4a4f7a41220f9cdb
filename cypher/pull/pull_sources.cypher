// All sources. A credibility is `stated` by the user unless it is the one that a run assigned.
MATCH (s:BeliefSource {graph: $graph})
WHERE s.id IS NOT NULL
RETURN s.id AS id, s.credibility AS credibility,
       s.credibility IS NOT NULL AND NOT coalesce(s.credibility = s.assigned, false) AS stated,
       s {.credibility, .accuracy, .accuracy_low, .accuracy_high, .checked, .checked_right, .copies,
          .likeness, .independence} AS properties
