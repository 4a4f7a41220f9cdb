"""Selects and ranks the *atlas*, which is the list of zones that a run reports.

The extractor's zones are only candidates for it (paper, "Zone Governance and Atlas Maintenance").
"""

from dataclasses import dataclass, replace

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, row_of_entries
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing
from kg_rz.core.zones import hysteresis
from kg_rz.core.zones.closure import close
from kg_rz.core.zones.family import OUT, oriented, sides, sizes, stacked
from kg_rz.core.zones.joining import join
from kg_rz.core.zones.lineage import Past, inherit_ids
from kg_rz.core.zones.overlap import are_disjoint, are_maximal, coexisting, nearest
from kg_rz.core.zones.refresh import Extraction
from kg_rz.core.zones.rivals import regrow
from kg_rz.core.zones.scores import score


@dataclass(frozen=True)
class Candidates:
    """Zones, and where each comes from."""

    zones: Matrix
    #: 0 for a zone that is not the extractor's.
    fingerprints: Ints
    #: The belief that a rival was regrown from, and OUT for any other zone.
    seeds: Ints
    #: Whether hysteresis has kept it from the run before.
    kept: Mask

    @classmethod
    def of(cls, zones: Matrix, *, kept: bool = False) -> "Candidates":
        count = zones.shape[0]
        return cls(zones, np.zeros(count, np.int64), np.full(count, OUT), np.full(count, kept))

    def __getitem__(self, rows: Ints | Mask) -> "Candidates":
        return Candidates(
            self.zones[rows], self.fingerprints[rows], self.seeds[rows], self.kept[rows]
        )

    def __add__(self, other: "Candidates") -> "Candidates":
        return Candidates(
            stacked(self.zones, other.zones),
            np.concatenate([self.fingerprints, other.fingerprints]),
            np.concatenate([self.seeds, other.seeds]),
            np.concatenate([self.kept, other.kept]),
        )


@dataclass(frozen=True)
class Atlas:
    """The listed zones, best first, with ids that outlast a run and an array for each figure."""

    listed: Candidates
    ids: Ints
    figures: dict[str, Floats]
    next_id: int
    #: Every candidate, listed or not. A confident belief in none of them was left out.
    considered: Matrix
    #: How many zones were dropped because their closure is unbalanced.
    unclosed: int
    #: How many rivals were regrown, whether or not they are listed.
    rivals: int

    @property
    def zones(self) -> Matrix:
        return self.listed.zones

    def homes(self) -> tuple[Ints, Ints, Ints]:
        """The beliefs that are in a zone, with the id and the side of their best-ranked one."""
        beliefs, entry = np.unique(self.zones.indices, return_index=True)
        return beliefs, self.ids[row_of_entries(self.zones)[entry]], sides(self.zones)[entry]

    def as_past(self) -> Past:
        """This atlas for the next run, on the same beliefs and with the same settings."""
        return Past(self.zones, self.ids, self.listed.fingerprints, self.next_id, steady=True)


def assemble(
    extraction: Extraction, network: Network, standing: Standing, settings: Settings, past: Past
) -> Atlas:
    """Close and join the zones, keep those that can coexist, add rivals, rank, and give ids."""
    steps = _Steps(network, standing, settings, past.zones if past.steady else past.zones[:0])
    found = replace(Candidates.of(extraction.zones), fingerprints=extraction.fingerprints)
    found, unclosed = steps.closed(found)
    found = steps.steadied(found)
    considered = stacked(found.zones, unclosed)
    found = steps.joined(found)

    listed = steps.governed(found[sizes(found.zones) >= settings.min_size])
    rivals = Candidates.of(listed.zones[:0])
    if settings.rivals:
        rivals, dropped = steps.closed(steps.rivals(listed, considered))
        listed = steps.governed(listed + rivals)
        considered, unclosed = stacked(considered, rivals.zones), stacked(unclosed, dropped)
    listed, figures = steps.ranked(listed)
    ids, next_id = inherit_ids(listed.zones, past)
    return Atlas(listed, ids, figures, next_id, considered, unclosed.shape[0], len(rivals.seeds))


@dataclass(frozen=True)
class _Steps:
    network: Network
    standing: Standing
    settings: Settings
    #: The zones that hysteresis favours.
    earlier: Matrix

    def closed(self, found: Candidates) -> tuple[Candidates, Matrix]:
        """Apply the closure, if it is asked for. Returns the closed zones, and those dropped.

        A zone is dropped if its closure is unbalanced.
        """
        if not self.settings.closure:
            return found, found.zones[:0]
        zones, balanced = close(found.zones, self.network, self.standing)
        return replace(found, zones=zones)[balanced], zones[~balanced]

    def steadied(self, found: Candidates) -> Candidates:
        """Apply hysteresis: keep an earlier zone in place of one that differs only marginally."""
        if not self.earlier.nnz:
            return found
        displaced, kept = hysteresis.holdouts(
            found.zones, self.earlier, self.network, self.standing, self.settings
        )
        others = np.delete(np.arange(len(found.seeds)), displaced)
        return found[others] + Candidates.of(kept, kept=True)

    def joined(self, found: Candidates) -> Candidates:
        """Join the zones and the lone beliefs that share an entity, or a neutral edge."""
        if self.network.anchors is None:
            return found
        is_used, zones = join(found.zones, self.network, self.standing, self.settings)
        others = found[~is_used]
        if self.settings.min_size == 1:  # a spelling is in the zone of its lead, and in no other
            others = others[abs(others.zones) @ self.standing.mass > 0]
        return others + Candidates.of(zones)

    def governed(self, found: Candidates) -> Candidates:
        """Drop the zones that lie within another, or overlap a better one by τ or more."""
        if are_disjoint(found.zones):
            return found
        found = found[are_maximal(found.zones)]
        scores = score(found.zones, self.network, self.standing, self.settings)
        incumbent = hysteresis.are_incumbents(found.zones, self.earlier, self.settings)
        order = hysteresis.precedence(found.zones, scores, incumbent, self.settings)
        return found[coexisting(found.zones, order, self.settings.tau)]

    def rivals(self, listed: Candidates, considered: Matrix) -> Candidates:
        order = self.standing.order
        zones, seeds = regrow(
            listed.zones, order[~np.isin(order, considered.indices)], self.standing, self.settings
        )
        return replace(Candidates.of(zones), seeds=seeds)

    def ranked(self, found: Candidates) -> tuple[Candidates, dict[str, Floats]]:
        """The top zones, best first and with side 0 the heavier, and their figures."""
        scores = score(found.zones, self.network, self.standing, self.settings)
        order = scores.order
        if self.settings.top is not None:
            incumbent = hysteresis.are_incumbents(found.zones, self.earlier, self.settings)
            order = hysteresis.top(order, scores, incumbent, self.settings)
        found = found[order]
        zones = oriented(found.zones, self.standing)
        confidence = self.standing.confidence[zones.indices]
        figures = {
            "score": scores.score[order],
            "mean_confidence": scores.mass[order] / sizes(zones),
            "min_confidence": np.minimum.reduceat(confidence, zones.indptr[:-1]),
            "contradiction_cut": scores.cut[order],
            "support_loss": scores.loss[order],
            "overlap": nearest(zones).jaccard,
        }
        return replace(found, zones=zones), {k: v.round(DECIMALS) for k, v in figures.items()}
