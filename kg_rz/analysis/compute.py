"""Computes a BeliefGraph's results: builds its matrices and runs `core`, with no database."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from kg_rz.analysis.attribution import attribute
from kg_rz.analysis.entities import Mentions, anchors
from kg_rz.analysis.workings import Workings
from kg_rz.common import memory_budget, progress
from kg_rz.common.constants import PARTS
from kg_rz.common.dtypes import TEXT
from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Matrix
from kg_rz.core.network import Network, adjacency
from kg_rz.core.solve import solve
from kg_rz.core.zones import family
from kg_rz.core.zones.lineage import Past
from kg_rz.graph import statements
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.columns import places
from kg_rz.graph.signs import CONTRADICTION, SUPPORT


@dataclass(frozen=True)
class Earlier:
    """What a run takes over from the previous one, to keep zone ids and to save work.

    `zones` has the columns `id` and `fingerprint`, and `members` has `zone`, `id` and `side`.
    """

    zones: pd.DataFrame
    members: pd.DataFrame
    next_zone: int
    same_settings: bool
    #: The confidences that propagation starts from, indexed by belief id.
    confidence: "pd.Series[float] | None" = None

    @classmethod
    def of(cls, before: Workings, settings: Settings) -> Self:
        """What a run with `settings` takes over from the computation `before` it."""
        same = before.settings == settings
        return cls(before.zone_table, before.member_table, before.solution.atlas.next_id, same)


def compute(
    graph: BeliefGraph,
    settings: Settings,
    earlier: Earlier | None = None,
    assertions: pd.DataFrame | None = None,
    credibilities: Mapping[str, float] | None = None,
) -> Workings:
    """Compute the confidence, status and zones of a checked graph.

    `assertions` says which `source` asserts which belief `id`. `credibilities` are those that the
    user has given to sources.
    """
    started = time.perf_counter()
    memory_budget.require_room(len(graph.beliefs), len(graph.edges))
    with progress.step("Computing confidence and zones"):
        start = earlier.confidence if earlier else None
        beliefs, ids = _in_order(graph.beliefs, None if start is None else start.index)
        edges = _numbered(graph.edges, ids)
        network = _network(beliefs, ids, edges)
        past = _past(earlier, ids) if earlier else Past.none(len(ids))
        asserted = statements.assertions([]) if assertions is None else assertions
        ratings = dict(credibilities or {})
        attribution = attribute(beliefs, ids, edges, network, asserted, ratings, settings.calibrate)
        mentions = Mentions.of(beliefs)
        solution = solve(
            replace(attribution.network, anchors=anchors(mentions, ids, edges, settings.connect)),
            settings,
            past,
            None if start is None else np.asarray(start.reindex(ids), np.float64),
        )
    seconds = time.perf_counter() - started
    return Workings(
        ids, beliefs, edges, mentions, asserted, ratings, solution, attribution, settings, seconds
    )


def network_of(graph: BeliefGraph) -> Network:
    """Only the matrices of a graph, with the beliefs numbered as `compute` numbers them."""
    return _network(*_in_order(graph.beliefs), graph.edges)


def _in_order(
    beliefs: pd.DataFrame, known: "pd.Index[str] | None" = None
) -> tuple[pd.DataFrame, "pd.Index[str]"]:
    """Sort the beliefs by id, so that no later step depends on the order of the input.

    Also returns the index of the ids. A `known` index with the same ids is reused, since pandas has
    already built its hash table.
    """
    if known is not None and known.equals(pd.Index(beliefs["id"])):
        return beliefs.reset_index(drop=True), known
    if (ids := pd.Index(beliefs["id"])).is_monotonic_increasing:
        return beliefs.reset_index(drop=True), ids
    names = beliefs["id"].tolist()
    beliefs = beliefs.take(sorted(range(len(names)), key=names.__getitem__)).reset_index(drop=True)
    return beliefs, pd.Index(beliefs["id"])


def _numbered(edges: pd.DataFrame, ids: "pd.Index[str]") -> pd.DataFrame:
    """The edges with their ends as categories of `ids`, so that each is looked up only once."""
    if isinstance(edges["source"].dtype, pd.CategoricalDtype) or "rule" not in edges:
        return edges
    named = pd.CategoricalDtype(ids)
    return edges.assign(
        **{
            end: pd.Categorical.from_codes(places(ids, edges[end]), dtype=named)
            for end in ("source", "target")
        }
    )


def _network(beliefs: pd.DataFrame, ids: "pd.Index[str]", edges: pd.DataFrame) -> Network:
    source, target = (places(ids, edges[end]) for end in ("source", "target"))
    sign, weight = edges["sign"].to_numpy(), edges["weight"].to_numpy(dtype=float)
    support, contradiction = (
        adjacency(len(ids), source[chosen], target[chosen], weight[chosen])
        for chosen in (sign == SUPPORT, sign == CONTRADICTION)
    )
    credibility, authority = (
        beliefs[n].to_numpy(dtype=float) for n in ("credibility", "authority")
    )
    if statements.HIGHEST_CONFIDENCE in beliefs:
        repeated = beliefs["credibility"].eq(beliefs[statements.HIGHEST_CONFIDENCE])
        credibility = np.where(repeated, np.nan, credibility)
    return Network(support, contradiction, credibility, authority, parts=_parts(beliefs, ids))


def _parts(beliefs: pd.DataFrame, ids: "pd.Index[str]") -> "Matrix | None":
    """`Network.parts`. A part that has left the graph does not count."""
    if PARTS not in beliefs or (listed := beliefs[PARTS].dropna()).empty:
        return None
    each = listed.explode()
    part = ids.get_indexer(pd.Index(each.map(str), dtype=TEXT))
    whole, part = each.index.to_numpy()[part >= 0], part[part >= 0]
    return adjacency(len(ids), whole, part, np.ones(len(part)))


def _past(earlier: Earlier, ids: "pd.Index[str]") -> Past:
    """Convert the previous atlas to this run's numbering, without beliefs that have left the graph.

    It tolerates duplicate members and invalid fingerprints, since stored zones can be edited by
    hand.
    """
    members = earlier.members.assign(id=places(ids, earlier.members["id"]))
    members = members[members["id"] >= 0].drop_duplicates(["zone", "id"])
    zone_ids, zone = np.unique(members["zone"].to_numpy(dtype=np.int64), return_inverse=True)
    belief = members["id"].to_numpy()
    zones = family.family((len(zone_ids), len(ids)), zone, belief, members["side"].to_numpy() == 1)
    stored = earlier.zones.set_index("id")["fingerprint"].reindex(zone_ids).tolist()
    fingerprints = np.array([value if type(value) is int else 0 for value in stored], np.int64)
    return Past(zones, zone_ids, fingerprints, earlier.next_zone, earlier.same_settings)
