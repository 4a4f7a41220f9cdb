"""Applies a shock to the edges of a draft (the paper's SHOCK-STEP)."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from kg_rz.common.constants import KAPPA, RHO
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import quoted, some
from kg_rz.core.confidence.shock import factors
from kg_rz.graph.patch import SHOCK, Edge, Edges, stated
from kg_rz.graph.signs import CONTRADICTION, SUPPORT
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome


def shock(
    draft: Draft,
    beliefs: Mapping[str, float] | None = None,
    source: Mapping[str, float] | None = None,
    kappa: float = KAPPA,
    rho: float = RHO,
    delta: float | None = None,
) -> Outcome:
    """Shock these beliefs, and all that these sources assert, each with its strength.

    A belief that is hit twice, such as directly and through a source, gets the greater strength.
    """
    if not (beliefs or source):
        raise SettingsError(
            f"There is nothing to shock. Give {option('beliefs')}, or {option('source')}."
        )
    hits = [(draft.find(name), strength) for name, strength in (beliefs or {}).items()]
    said = [f"{draft.called(name)} at {strength:g}" for name, strength in hits]
    for name, strength in (source or {}).items():
        who = draft.find_source(name)
        asserted = draft.assertions()
        hits += [(belief, strength) for belief in asserted["id"][asserted["source"] == who]]
        said.append(f"the source {quoted(who)} at {strength:g}")
    asked = dict(sorted(hits))

    edges, mass = draft.leaving(asked), dict.fromkeys(asked, 0.0)
    for (name, _), parallel in edges.items():
        mass[name] += sum(edge.weight for edge in parallel if edge.sign == SUPPORT)
    strengths, support = (np.array(list(values.values())) for values in (asked, mass))

    def struck(share: float) -> Edges:
        kept, injected = (
            dict(zip(asked, values.tolist(), strict=True))
            for values in factors(share * strengths, support, kappa, rho)
        )
        return {p: _struck(own, kept[p[0]], injected[p[0]]) for p, own in edges.items()}

    share = draft.damped(struck, delta)
    if idle := [name for name in asked if not mass[name]]:
        draft.note(
            "A shock only weakens the support that a belief gives to others, and there is none "
            "from "
            f"{some(idle, spell=draft.called)}. To ask what if it is false, try "
            f"{command('revise', id=idle[0], authority=0, dry_run=True)}. To doubt a belief or a "
            "source in part, revise its credibility."
        )
    more = f" and {len(said) - 3:,} more" if len(said) > 3 else ""
    damping = f", damped to {share:.3g} of that" if share < 1 else ""
    return Outcome(
        f"shock {', '.join(said[:3])}{more}{damping}",
        shocks=[{"id": name, "asked": s, "applied": share * s} for name, s in asked.items()],
    )


def _struck(edges: list[Edge], kept: float, injected: float) -> list[Edge]:
    """A pair's edges after a shock: its supports times `kept`, and the injected contradiction.

    There is one injected edge for each file that gave support, so that loading the file again
    removes it. Later shocks add to that edge's weight.
    """
    against: dict[object, float] = defaultdict(float)
    for edge in edges:
        if edge.sign == SUPPORT and edge.weight * injected:
            against[edge.file] += edge.weight * injected
    after = []
    for edge in edges:
        if edge.sign == SUPPORT:
            after.append(edge.scaled(kept))
        elif edge.sign == CONTRADICTION and "injected" in edge.properties and edge.file in against:
            after.append(edge.changed(weight=edge.weight + against.pop(edge.file)))
        else:
            after.append(edge)
    marks = {"type": "shock", "origin": SHOCK, "injected": True}
    return after + [
        Edge(CONTRADICTION, stated(marks | {"weight": weight, "shocked_origin": file}))
        for file, weight in against.items()
    ]
