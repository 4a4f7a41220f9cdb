"""Runs reasoners in each zone and applies their proposals (the paper's RUN-REASONING).

A *proposal* is a credibility for a belief or a weight for an edge. A *pass* runs each reasoner on
each zone once. It first withdraws the previous pass, so that passes do not add up.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis import reasoners
from kg_rz.analysis.reasoners import Reasoner, Zone
from kg_rz.analysis.workings import Workings
from kg_rz.common import progress
from kg_rz.common.changes import WEIGHT
from kg_rz.common.constants import MIX
from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import UNIT
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells
from kg_rz.graph.patch import REASON, Edge, Edges, Pair
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.edits import OWN_CREDIBILITY, OWN_WEIGHT, WORDS, sign_of
from kg_rz.workflows.change.outcome import Outcome

APPLIED, OVERRULED, REJECTED = "applied", "overruled", "rejected"
_DECIMALS = 6


@dataclass
class _Proposal:
    reasoner: str
    zone: int
    values: dict[str, Any]
    verdict: str = APPLIED
    why: str | None = None

    @property
    def target(self) -> tuple[Any, ...]:
        return tuple(self.values.get(name) for name in ("id", "source", "target", "type"))


def reason(
    draft: Draft, reasoner: Sequence[str | Reasoner] = (), mix: float = MIX, reset: bool = False
) -> Outcome:
    """Make a pass with these reasoners, or with `reset` only withdraw the last one.

    A new credibility is (1 − `mix`) times the old one plus `mix` times the proposed one.
    """
    chosen = {} if reset else reasoners.chosen(reasoner)
    _withdraw(draft)
    if reset:
        return Outcome("withdraw what the reasoners handed back")
    base = draft.unbiased()
    proposals = list(_proposals(base, chosen))
    # Zones come in the paper's order: by score, then mass, then cut, then ids.
    winners: dict[tuple[Any, ...], _Proposal] = {}
    for proposal in (p for p in proposals if p.verdict == APPLIED):
        if (first := winners.setdefault(proposal.target, proposal)) is not proposal:
            proposal.verdict = OVERRULED
            proposal.why = f"{first.reasoner} in zone {first.zone} comes first"
    _hand_back_credibility(draft, base, [p for p in winners.values() if "id" in p.values], mix)
    _hand_back_edges(draft, [p for p in winners.values() if "id" not in p.values])

    if rejected := [p for p in proposals if p.verdict == REJECTED]:
        first = rejected[0]
        draft.note(
            f"Rejected {counted(len(rejected), 'proposal')}, such as one of {first.reasoner} in "
            f"zone {first.zone}: {first.why}."
        )
    applied = counted(sum(p.verdict == APPLIED for p in proposals), "proposal")
    rows = [
        {"reasoner": p.reasoner, "zone": p.zone, **p.values, "verdict": p.verdict, "why": p.why}
        for p in proposals
    ]
    return Outcome(f"reason with {', '.join(chosen)}: {applied}", proposals=rows)


def _withdraw(draft: Draft) -> None:
    """Undo the last pass. A value that someone has changed since then stays as it is."""
    ids, pairs = draft.reader.reasoned()
    pending = draft.patch()  # an earlier line of the same file may have been a pass too
    for name, belief in draft.beliefs(sorted({*ids, *pending.beliefs})).items():
        if belief and "reasoned_credibility" in (values := belief.properties):
            ours = values["reasoned_credibility"] == values.get("credibility")
            credibility = values.get("unreasoned_credibility" if ours else "credibility")
            draft.set_belief(name, belief.changed(credibility=credibility, **OWN_CREDIBILITY))
    for pair, edges in draft.between(sorted({*pairs, *pending.edges})).items():
        draft.set_edges({pair: [_unreasoned(edge) for edge in edges if edge.file != REASON]})


def _unreasoned(edge: Edge) -> Edge:
    ours = edge.properties.get("reasoned_weight") == edge.weight
    weight = edge.properties.get("unreasoned_weight" if ours else "weight")
    return edge.changed(weight=weight, **OWN_WEIGHT)


def _proposals(base: Workings, chosen: Mapping[str, Reasoner]) -> Iterator[_Proposal]:
    with progress.step("Reasoning in zones", len(base.zone_table)) as done:
        for zone in _zones(base):
            members = set(zone.beliefs["id"].tolist())
            for name, function in chosen.items():
                try:
                    # Each gets tables of its own, which it may change.
                    tables = {n: getattr(zone, n).copy(deep=False) for n in ("beliefs", "edges")}
                    given = list(function(replace(zone, **tables)) or ())
                except Exception as error:
                    raise ChangeError(
                        f"The reasoner {name} failed in zone {zone.id} with {error!r}. Nothing "
                        f"was written. Mend it, or choose others with {option('reasoner')}."
                    ) from error
                for values in given:
                    try:
                        yield _Proposal(name, zone.id, _checked(values, members))
                    except ValueError as error:
                        yield _Proposal(name, zone.id, {}, REJECTED, str(error).rstrip("."))
            done(1)


def _zones(base: Workings) -> Iterator[Zone]:
    """Each zone with its beliefs and edges, as a reasoner gets it, best first."""
    priors = pd.Series(base.semantics.prior(base.solution.network), base.ids)
    beliefs = base.ranked.drop(columns=["zone", "side"]).merge(base.members, on="id")
    beliefs = beliefs.assign(prior=beliefs["id"].map(priors))
    inside = base.members[["zone", "id"]]
    named = base.edges.astype({"source": TEXT, "target": TEXT})
    edges = named.sort_values("weight").groupby(["source", "target", "sign"])["weight"].sum()
    edges_in = edges.reset_index().merge(inside.rename(columns={"id": "source"}))
    edges_in = edges_in.merge(inside.rename(columns={"id": "target"}))
    rows_of, edges_of = (table.groupby("zone").indices for table in (beliefs, edges_in))
    beliefs, edges_in = (table.drop(columns="zone") for table in (beliefs, edges_in))
    for zone in base.zone_table["id"].tolist():
        own = beliefs.take(np.asarray(rows_of[zone])).reset_index(drop=True)
        joined = edges_in.take(np.asarray(edges_of.get(zone, []), int)).reset_index(drop=True)
        yield Zone(zone, own, joined, base.top_credibility)


def _checked(given: Any, members: set[str]) -> dict[str, Any]:
    keys = set(given) if isinstance(given, Mapping) else set()
    values: dict[str, Any]
    if keys == {"id", "credibility"}:
        values = {"id": cells.text(given["id"])}
        name, domain = "credibility", UNIT
    elif keys - {"type", "sign"} == {"source", "target", "weight"} and len(keys) == 4:
        values = {end: cells.text(given[end]) for end in ("source", "target")}
        values["type"] = WORDS[sign_of(given.get("type", given.get("sign")))]
        name, domain = "weight", WEIGHT
    else:
        raise ValueError(
            f"{quoted(given)} has neither id and credibility, nor source, target, type and weight"
        )
    for end in ("id", "source", "target"):
        if end in values and values[end] not in members:
            raise ValueError(f"{quoted(values[end])} is outside the zone")
    try:
        return values | {name: domain.parse(given[name])}
    except ValueError:
        raise ValueError(f"the {name} must be {domain.description}, not {given[name]!r}") from None


def _hand_back_credibility(
    draft: Draft, base: Workings, proposals: list[_Proposal], mix: float
) -> None:
    stated, top = base.solution.network.credibility, base.top_credibility
    start = pd.Series(np.nan_to_num(stated, nan=base.settings.baseline * top), base.ids)
    has_scale = bool((stated > 0).any()) or not base.semantics.is_relative
    beliefs = draft.beliefs([proposal.values["id"] for proposal in proposals])
    for proposal, (name, belief) in zip(proposals, beliefs.items(), strict=True):
        assert belief
        value = round(
            float((1 - mix) * start[name] + mix * proposal.values["credibility"]), _DECIMALS
        )
        if value < start[name] and not has_scale:
            proposal.verdict = REJECTED
            proposal.why = "only ratios of credibility count, and no other is stated to be below"
        elif not math.isclose(value, start[name], abs_tol=10**-_DECIMALS):
            own = belief.properties.get("credibility")
            marks = {"reasoned_credibility": value, "unreasoned_credibility": own}
            draft.set_belief(name, belief.changed(credibility=value, **marks))


def _hand_back_edges(draft: Draft, proposals: list[_Proposal]) -> None:
    by_pair: dict[Pair, list[_Proposal]] = defaultdict(list)
    for proposal in proposals:
        by_pair[proposal.values["source"], proposal.values["target"]].append(proposal)
    original = draft.between(by_pair)

    def retuned(share: float) -> Edges:
        edges = dict(original)
        for pair, own in by_pair.items():
            for proposal in own:
                edges[pair] = _retuned(edges[pair], proposal, share)
        return edges

    if proposals:
        draft.damped(retuned)


def _retuned(edges: list[Edge], proposal: _Proposal, share: float) -> list[Edge]:
    """Move the total weight of a pair's edges of the proposed sign towards the proposed weight.

    They move by `share` of the difference and keep their proportions. With none, an edge is added.
    """
    sign = sign_of(proposal.values["type"])
    total = math.fsum(edge.weight for edge in edges if edge.sign == sign)
    wanted = total + share * (proposal.values["weight"] - total)
    if wanted == total:
        return edges
    if not total:
        return [*edges, Edge(sign, {"weight": wanted, "type": proposal.reasoner, "origin": REASON})]

    def moved(edge: Edge) -> Edge:
        weight, own = edge.weight / total * wanted, edge.properties.get("weight")
        return edge.changed(weight=weight, reasoned_weight=weight, unreasoned_weight=own)

    return [moved(edge) if edge.sign == sign else edge for edge in edges]
