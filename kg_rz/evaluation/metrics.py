"""The paper's measures of an atlas. A measure that is undefined for an empty atlas is NaN."""

import numpy as np
from scipy import optimize

from kg_rz.core.arrays import Floats, Mask, Matrix
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.extractors.grow import grow
from kg_rz.core.zones.family import OUT, sizes
from kg_rz.core.zones.overlap import ROUNDING, nearest


def accuracy(zones: Matrix, truth: Matrix) -> dict[str, float]:
    """Best-match precision, recall and F1 of the zones, and the same of their unions.

    `matched_jaccard` is the mean overlap of a planted zone in the best one-to-one matching.
    """
    common = _common(zones, truth)
    precision = mean(common.max(axis=1) / sizes(zones), 0)
    recall = mean(common.max(axis=0, initial=0) / sizes(truth))
    found, planted = np.unique(zones.indices), np.unique(truth.indices)
    hits = len(np.intersect1d(found, planted))
    jaccard = _jaccard(zones, truth)
    matched = jaccard[optimize.linear_sum_assignment(jaccard, maximize=True)]
    return {
        **_f1("zone", precision, recall),
        **_f1("node", hits / max(1, len(found)), hits / len(planted)),
        "matched_jaccard": float(matched.sum() / truth.shape[0]),
    }


def description(zones: Matrix, standing: Standing) -> dict[str, float]:
    """The size of an atlas, its share of the confident beliefs, its overlap and its confidence."""
    count, members = zones.shape[0], np.unique(zones.indices)
    common = (abs(zones) @ abs(zones).T).tocoo()
    jaccard = common.data / (sizes(zones)[common.row] + sizes(zones)[common.col] - common.data)
    confidence = standing.confidence[members]
    return {
        "zones": count,
        "confident": len(standing.order),
        "coverage": len(members) / len(standing.order) if len(standing.order) else np.nan,
        "mean_jaccard": (jaccard.sum() - count) / (count**2 - count) if count > 1 else np.nan,
        "mean_confidence": mean(confidence),
        "min_confidence": confidence.min() if count else np.nan,
    }


def unbalanced(zones: Matrix, standing: Standing) -> int:
    """Count the zones with an unbalanced cycle, which are those where `grow` skips a member."""
    rows = np.split(zones.indices.astype(np.int64), zones.indptr[1:-1])
    return sum(bool((grow(standing.signed, row)[0][row] == OUT).any()) for row in rows)


def stability(before: Matrix, after: Matrix) -> float:
    """S_J: the mean overlap of an earlier zone with its nearest later one. Churn is 1 − S_J."""
    return mean(nearest(before, after).jaccard)


def lost(before: Matrix, after: Matrix, tau: float) -> float:
    """The share of the earlier zones that no later one overlaps by τ."""
    return mean(nearest(before, after).jaccard < max(tau - ROUNDING, ROUNDING))


def false_collapse(truth: Matrix, before: Matrix, after: Matrix, standing: Standing) -> float:
    """The share of planted zones that lose their match though 70% of their beliefs stay above θ."""
    had, has = (nearest(truth, zones).jaccard >= 0.3 - ROUNDING for zones in (before, after))
    retained = abs(truth) @ standing.confident >= 0.7 * sizes(truth)
    return mean(had & ~has & retained)


def mean(values: Floats | Mask, empty: float = np.nan) -> float:
    return float(values.mean()) if len(values) else empty


def _common(zones: Matrix, truth: Matrix) -> Floats:
    return np.asarray((abs(zones) @ abs(truth).T).toarray(), dtype=float)


def _jaccard(zones: Matrix, truth: Matrix) -> Floats:
    common = _common(zones, truth)
    return np.asarray(common / (sizes(zones)[:, None] + sizes(truth) - common))


def _f1(level: str, precision: float, recall: float) -> dict[str, float]:
    f1 = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return {f"{level}_precision": precision, f"{level}_recall": recall, f"{level}_f1": f1}
