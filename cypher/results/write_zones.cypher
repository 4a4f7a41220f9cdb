// Creates or updates zones. One that persists keeps its node, and what a user has added to it.
UNWIND range(0, size($id) - 1) AS i
MERGE (z:ReasoningZone {graph: $graph, id: $id[i]})
SET z.rank = $rank[i], z.size = $size[i], z.score = $score[i],
    z.mean_confidence = $mean_confidence[i], z.min_confidence = $min_confidence[i],
    z.contradiction_cut = $contradiction_cut[i], z.support_loss = $support_loss[i],
    z.overlap = $overlap[i], z.fingerprint = $fingerprint[i], z.regrown_from = $regrown_from[i],
    z.about = $about[i]
RETURN count(z) AS written
