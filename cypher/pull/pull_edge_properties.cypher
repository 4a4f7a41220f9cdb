// The edges of the files $origins that leave one page of beliefs, with a column for each property
// in $keys. An edge that a shock injected belongs to the file of the shocked support.
BELIEFS(a)
WITH a, a.id AS id
MATCH (a)-[r:SUPPORTS|CONTRADICTS|RELATES_TO]->(b)
// Set apart, or a plan made while the database was small searches all beliefs for each `a`.
WITH id, r, b SKIP 0
WHERE coalesce(r.shocked_origin, r.origin) IN $origins AND b:Belief AND b.graph = $graph AND b.id IS NOT NULL
WITH type(r) AS type, collect(id) AS source, collect(b.id) AS target, collect(r) AS edges
RETURN type, source, target, [r IN edges | elementId(r)] AS element,
       [key IN $keys | [r IN edges | r[key]]] AS columns
