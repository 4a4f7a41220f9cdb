// Which node each belief of the last mirror was made of.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.mirror_of IS NOT NULL
RETURN toString(b.id) AS id, b.mirror_of AS element, b.mirror_print AS fingerprint
