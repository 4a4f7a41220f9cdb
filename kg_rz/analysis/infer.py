"""`infer`: assume some beliefs, and derive inside their zone what follows and what is ruled out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.errors import NotFoundError
from kg_rz.common.fronts import command
from kg_rz.core.arrays import Ints
from kg_rz.core.inference import Reach, Theory

_STEPS = ("supports", "contradicts", "is supported by")
_LISTS = ("follows", "ruled_out", "plausible", "implausible")
_COLUMNS = ["id", "text", "confidence", "status", "chain", "steps"]


def _nothing() -> pd.DataFrame:
    return pd.DataFrame(columns=_COLUMNS)


@dataclass(frozen=True)
class Inference:
    """What follows from some premises, inside their zone. `KnowledgeBase.infer` returns one.

    The four tables of conclusions have the columns `id`, `text`, `confidence`, `status`, `chain`
    (the ids from a premise to this belief) and `steps` ("supports", "contradicts" or "is supported
    by", for each link of the chain).

    Attributes:
        outcome: "derived"; or "opposite sides", if the premises oppose each other; or "unbalanced",
            if their zones together hold an unbalanced cycle. In those two cases nothing is derived.
        policy: "conservative" or "expansive".
        premises: A table of `id`, `text`, `confidence`, `status`, `zone` and `side`.
        zones: The ids of the zones that were reasoned in.
        follows, ruled_out: The beliefs that the premises entail to be true, and to be false.
        plausible, implausible: Under the expansive policy, the rest of the premises' side, and the
            rest of the other side.
        counts: The full length of each of the four tables, which a `limit` may have cut.
        obstacle: None if the outcome is "derived". Otherwise the `chain` and `steps` of the cycle,
            or of the path between two premises. For a path, `contradictory` says whether one
            premise rules the other out.

    Example:
        >>> kb = kg_rz.connect()
        >>> _ = kb.demo()
        >>> kb.infer("fix-gutter").follows[["chain", "steps"]].values.tolist()
        [[['fix-gutter', 'dry-first'], ['supports']]]
        >>> kb.infer("fix-gutter", "inject").outcome
        'opposite sides'
    """

    outcome: str
    policy: str
    premises: pd.DataFrame
    zones: list[int]
    follows: pd.DataFrame = field(default_factory=_nothing)
    ruled_out: pd.DataFrame = field(default_factory=_nothing)
    plausible: pd.DataFrame = field(default_factory=_nothing)
    implausible: pd.DataFrame = field(default_factory=_nothing)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_LISTS, 0))
    obstacle: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        """Give the inference as a dictionary. Its tables stay DataFrames.

        Returns:
            Every attribute, by its name.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.infer("fix-gutter").to_json()["counts"]
            {'follows': 1, 'ruled_out': 1, 'plausible': 0, 'implausible': 0}
        """
        return dict(vars(self))

    def __repr__(self) -> str:
        return f"<Inference: {self.outcome}, {self.counts}>"


def infer(
    workings: Workings, names: Sequence[str], policy: str, zone: int | None, limit: int | None
) -> Inference:
    premises = np.array(list(dict.fromkeys(map(workings.number, names))))
    homes = _homes(workings, workings.describe(premises), zone)
    zones = homes["zone"].unique().tolist()
    members = workings.ids.isin(workings.members["id"][workings.members["zone"].isin(zones)])
    theory = Theory(workings.solution.network, workings.solution.standing.signed, members)
    found = Inference("derived", policy, homes, zones)
    chains = Chains(workings, theory)

    if cycle := theory.unbalanced_cycle():
        return replace(found, outcome="unbalanced", obstacle=chains.spelled([*cycle, cycle[0]]))
    entailed, coherent = theory.entailed(premises), theory.coherent(premises)
    for reach in (entailed, coherent):
        if len(torn := premises[reach.came_from[premises + theory.size] >= 0]):
            way = min((reach.chain(int(premise) + theory.size) for premise in torn), key=len)
            obstacle = chains.spelled(way) | {"contradictory": reach is entailed}
            return replace(found, outcome="opposite sides", obstacle=obstacle)

    further = coherent.order[~np.isin(coherent.order, entailed.order)]
    further = further if policy == "expansive" else further[:0]
    parts = [
        (reach, states[(states < theory.size) == holds])
        for reach, states in ((entailed, entailed.order), (coherent, further))
        for holds in (True, False)
    ]
    tables: dict[str, Any] = {
        name: chains.table(reach, states[:limit])
        for name, (reach, states) in zip(_LISTS, parts, strict=True)
    }
    counts = {name: len(states) for name, (_, states) in zip(_LISTS, parts, strict=True)}
    return replace(found, counts=counts, **tables)


def _homes(workings: Workings, premises: pd.DataFrame, zone: int | None) -> pd.DataFrame:
    """Give each premise a zone and a side.

    Zones are chosen greedily: that with the most remaining premises, and in a tie the best-ranked.
    """
    rank = workings.zone_table.set_index("id")["rank"]
    if zone is not None and zone not in rank:
        raise NotFoundError(f"There is no zone {zone}. {command('zones')} lists them.")
    places = workings.members[workings.members["id"].isin(premises["id"])]
    places = places if zone is None else places[places["zone"] == zone]
    for name, status in premises[~premises["id"].isin(places["id"])][["id", "status"]].to_numpy():
        where = "no zone" if zone is None else f"another zone than {zone}, or in none"
        why = ", since it is below θ" if status == "doubtful" else ""
        raise NotFoundError(
            f"{workings.called(name)} is in {where}{why}, and inference stays inside "
            f"zones. {command('explain')} says why."
        )
    chosen = []
    while len(places):
        held = places.groupby("zone").size()
        best = rank[held.index[held == held.max()]].idxmin()
        chosen.append(places[places["zone"] == best])
        places = places[~places["id"].isin(chosen[-1]["id"])]
    return premises.merge(pd.concat(chosen), on="id")


class Chains:
    """Turns paths of `Theory` states (a belief taken as true, or as false) into ids and words."""

    COLUMNS = _COLUMNS

    def __init__(self, workings: Workings, theory: Theory) -> None:
        self._inner, self._theory, self._ids = workings, theory, workings.ids.tolist()
        self._steps: dict[tuple[int, int], str] = {}

    def spelled(self, states: list[int]) -> dict[str, Any]:
        for pair in pairwise(states):
            if pair not in self._steps:
                self._steps[pair] = _STEPS[self._theory.step(*pair)]
        return {
            "chain": [self._ids[state % self._theory.size] for state in states],
            "steps": [self._steps[pair] for pair in pairwise(states)],
        }

    def table(self, reach: Reach, states: Ints) -> pd.DataFrame:
        ways = [self.spelled(reach.chain(state)) for state in states.tolist()]
        chains = pd.DataFrame(ways, columns=["chain", "steps"], dtype=object)
        return self._inner.describe(states % self._theory.size).join(chains)
