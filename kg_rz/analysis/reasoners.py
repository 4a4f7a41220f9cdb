"""Reasoners: plain functions that see one zone, and return proposals for credibility and edges."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.common.errors import NotFoundError
from kg_rz.common.progress import log
from kg_rz.common.wording import quoted
from kg_rz.graph.signs import SUPPORT

# Each further step halves the weight of a derived implication, and a weaker one is not proposed.
# So no belief gets more than twenty, and the closure of a large zone stays sparse.
_STEP = 0.5
_WEAKEST = 0.05


@dataclass(frozen=True)
class Zone:
    """What a reasoner is given: the members of one zone, and the edges between them.

    A *reasoner* is a function that `KnowledgeBase.reason` calls for each zone. It returns or yields
    *proposals*: dictionaries of `id` and `credibility`, or of an edge's `source`, `target`, `type`
    and `weight`. A proposal that names a belief outside the zone is rejected.

    Attributes:
        id: The zone's id.
        beliefs: A table of `id`, `text`, `credibility`, `confidence`, `status`, `accepted`, `side`
            and `prior`.
        edges: A table of `source`, `target`, `sign` (1 for support, -1 for contradiction, 0 for
            neutral) and `weight`. Parallel edges of one sign are summed.
        top_credibility: The credibility that gives a prior of 1: the highest in the graph under the
            semantics "paper", and otherwise 1.

    Example:
        >>> def doubt_losers(zone: kg_rz.Zone):
        ...     for name in zone.beliefs.query("status == 'defeated'")["id"]:
        ...         yield {"id": name, "credibility": 0.1}
        >>> kb = kg_rz.connect()
        >>> _ = kb.demo()
        >>> kb.reason(doubt_losers).proposals[["id", "verdict"]].values.tolist()
        [['inject', 'applied']]
    """

    id: int
    beliefs: pd.DataFrame
    edges: pd.DataFrame
    top_credibility: float


Proposal: TypeAlias = Mapping[str, Any]
Reasoner: TypeAlias = Callable[[Zone], Iterable[Proposal] | None]


def closure(zone: Zone) -> Iterator[Proposal]:
    """Adds a support from a to c where a supports b and b supports c, and so on."""
    if len(zone.edges) < 2:
        return
    ids, source, target, implies = _implications(zone)
    weight, shape = zone.edges["weight"].to_numpy(), (len(ids), len(ids))
    step = sparse.csr_array((weight[implies], (source[implies], target[implies])), shape)
    step = (sparse.diags_array(1 / np.maximum(1, step.sum(axis=1))) @ step).tocsr()
    reach, derived = step, sparse.csr_array(shape)
    # No chain through a weak edge can reach _WEAKEST. Dropping those keeps the products sparse.
    step.data[step.data < _WEAKEST] = 0
    step.eliminate_zeros()
    while reach.nnz:
        reach = _STEP * (reach @ step)
        reach.data[reach.data < _WEAKEST] = 0
        reach.eliminate_zeros()
        derived = derived.maximum(reach)
    found, joined = derived.tocoo(), set(zip(source.tolist(), target.tolist(), strict=True))
    for one, other, value in zip(
        found.row.tolist(), found.col.tolist(), found.data.tolist(), strict=True
    ):
        if one != other and (one, other) not in joined:
            yield {
                "source": ids[one],
                "target": ids[other],
                "sign": SUPPORT,
                "weight": round(value, 6),
            }


def promote(zone: Zone) -> Iterator[Proposal]:
    """Raises the credibility of accepted beliefs whose confidence is above their prior.

    Only a belief that both gets support from an accepted belief and gives support to one is raised.
    """
    ids, source, target, implies = _implications(zone)
    accepted, confidence, prior = (
        zone.beliefs[n].to_numpy() for n in ("accepted", "confidence", "prior")
    )
    implies &= accepted[source] & accepted[target]
    premises = np.intersect1d(source[implies], target[implies])
    for belief in premises[confidence[premises] > prior[premises]].tolist():
        yield {
            "id": ids[belief],
            "credibility": round(confidence[belief] * zone.top_credibility, 6),
        }


def registered() -> dict[str, Reasoner]:
    """The reasoners of the entry point group `kg_rz.reasoners`, by name."""
    found = {}
    for entry in sorted(entry_points(group="kg_rz.reasoners"), key=lambda entry: entry.name):
        try:
            found[entry.name] = entry.load()
        except Exception as error:  # one broken plug-in must not take the others with it
            log.warning("The reasoner %r cannot be used: %r.", entry.name, error)
    return found


def chosen(given: Sequence[str | Reasoner]) -> dict[str, Reasoner]:
    """The `given` reasoners, which are names or functions, by name. If none, all registered."""
    known = registered()
    found: dict[str, Reasoner] = {}
    for one in given:
        if isinstance(one, str) and one not in known:
            raise NotFoundError(
                f"There is no reasoner {quoted(one)}. Choose from {', '.join(known)}."
            )
        name = one if isinstance(one, str) else getattr(one, "__name__", type(one).__name__)
        function = known[one] if isinstance(one, str) else one
        if found.setdefault(name, function) is not function:
            found[f"{name} ({len(found) + 1})"] = function
    return found or known


def _implications(zone: Zone) -> tuple[list[str], Any, Any, Any]:
    """The ids, the ends of each edge by number, and which edges are supports within one side."""
    ids, side = zone.beliefs["id"].tolist(), zone.beliefs["side"].to_numpy()
    number = dict(zip(ids, range(len(ids)), strict=True))
    source, target = (
        np.array([number[name] for name in zone.edges[end].tolist()], dtype=int)
        for end in ("source", "target")
    )
    supports = (zone.edges["sign"].to_numpy() == SUPPORT) & (zone.edges["weight"].to_numpy() > 0)
    return ids, source, target, supports & (side[source] == side[target]) & (source != target)
