"""The paper's primitive operations: expansion, revision and contraction."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from kg_rz.common.errors import ChangeError, NotFoundError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.patch import EDIT, JUDGED, Belief, Edge, Pair, stated
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, Vocabulary
from kg_rz.graph.statements import HIGHEST_CONFIDENCE
from kg_rz.workflows.change import pooled
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome

WORDS = {SUPPORT: "support", CONTRADICTION: "contradiction", NEUTRAL: "neutral"}
#: These remove a reasoner's marks, so that its next pass does not withdraw a value the user set.
OWN_CREDIBILITY = dict.fromkeys(["reasoned_credibility", "unreasoned_credibility"])
OWN_WEIGHT = dict.fromkeys(["reasoned_weight", "unreasoned_weight"])


def add_belief(
    draft: Draft,
    id: str,
    text: str | None = None,
    credibility: float | None = None,
    authority: float | None = None,
    supports: Sequence[str] = (),
    contradicts: Sequence[str] = (),
    weight: float | None = None,
) -> Outcome:
    if draft.has(id):
        raise ChangeError(
            f"There is a belief {quoted(id)} already. Change it with `revise`, or add an edge to "
            f"it with {option(edge=('SOURCE', 'TARGET'))}."
        )
    if weight is not None and not (supports or contradicts):
        raise SettingsError(
            f"{option('weight')} is for edges. Give {option('supports')} or "
            f"{option('contradicts')} too."
        )
    # Look names up before adding the belief, so that none can match the new belief itself.
    ends = [(pooled.lead_of(draft, draft.find(name)), SUPPORT) for name in supports]
    ends += [(pooled.lead_of(draft, draft.find(name)), CONTRADICTION) for name in contradicts]
    values = {"id": id, "text": text, "credibility": credibility, "authority": authority}
    draft.set_belief(id, Belief(stated(values)))
    for target, sign in ends:
        _join(draft, (id, target), sign, WORDS[sign], 1.0 if weight is None else weight)
    return Outcome(f"add {quoted(id)}")


def add_edge(draft: Draft, edge: Pair, type: str, weight: float = 1.0) -> Outcome:
    source, target = (pooled.lead_of(draft, end) for end in _pair(draft, edge))
    pair, sign = (source, target), sign_of(type)
    if any(other.sign == sign for other in draft.between([pair])[pair]):
        draft.note(f"There is a {_named(draft, pair, sign)} already, and the two weights add up.")
    _join(draft, pair, sign, type, weight)
    return Outcome(f"add a {_named(draft, pair, sign)}")


def revise_belief(draft: Draft, id: str, **values: Any) -> Outcome:
    name = draft.find(id)
    if "text" not in values:
        name = pooled.lead_of(draft, name)
    own = OWN_CREDIBILITY | {HIGHEST_CONFIDENCE: None} if "credibility" in values else {}
    draft.set_belief(name, draft.belief(name).changed(**values, **own))
    return Outcome(f"revise {draft.called(name)}: {_spelled(values)}")


def revise_edge(
    draft: Draft,
    edge: Pair,
    type: str | None = None,
    weight: float | None = None,
    was: str | None = None,
) -> Outcome:
    """Change the type or the weight of the edge between two beliefs.

    Parallel edges count as one, and divide a new weight in the proportions of their old weights.
    """
    pair = _pair(draft, edge)
    chosen, others = _chosen(draft, pair, was)
    if was is None and any("injected" not in one.properties for one in chosen):
        others += [one for one in chosen if "injected" in one.properties]
        chosen = [one for one in chosen if "injected" not in one.properties]
    if len(signs := sorted({one.sign for one in chosen})) > 1:
        raise ChangeError(
            f"Edges of several types lead from {quoted(pair[0])} to {quoted(pair[1])}. Say which "
            f"with {' or '.join(option(was=WORDS[sign]) for sign in signs)}."
        )
    if weight is not None:
        total = sum(one.weight for one in chosen)
        shares = [one.weight / total if total else 1 / len(chosen) for one in chosen]
        chosen = [
            one.changed(weight=weight * share, **OWN_WEIGHT)
            for one, share in zip(chosen, shares, strict=True)
        ]
        if len(chosen) > 1:
            draft.note(f"The weight is shared among {len(chosen)} parallel edges.")
    if type is not None and sign_of(type) != signs[0]:
        chosen = [replace(one.changed(type=type), sign=sign_of(type)) for one in chosen]
    draft.set_edges({pair: [*others, *chosen]})
    values = stated({"type": type, "weight": weight})
    return Outcome(f"revise the {_named(draft, pair, signs[0])}: {_spelled(values)}")


def revise_source(draft: Draft, source: str, credibility: float | None) -> Outcome:
    name = draft.find_source(source)
    draft.rate(name, credibility)
    return Outcome(f"revise the source {quoted(name)}: {_spelled({'credibility': credibility})}")


def retract_beliefs(draft: Draft, id: Sequence[str]) -> Outcome:
    names = list(dict.fromkeys(map(draft.find, id)))
    gone = pooled.spellings_of(draft, names)
    if more := len(gone) - len(names):
        draft.note(f"This takes {counted(more, 'other spelling')} of the same value with it.")
    if (pool := draft.before.attribution.pool) and pool.is_used:
        for name in gone:
            pooled.hand_down(draft, name)
            remove(draft, [name])
    else:
        remove(draft, gone)
    return Outcome(f"retract {some(names, spell=draft.called)}")


def retract_edge(draft: Draft, edge: Pair, type: str | None = None) -> Outcome:
    pair = _pair(draft, edge)
    chosen, others = _chosen(draft, pair, type)
    draft.set_edges({pair: others})
    proposed = [e.properties[JUDGED] for e in chosen if JUDGED in e.properties and e.sign < 0]
    back = draft.between([pair[::-1]])[pair[::-1]]
    if len(kept := [e for e in back if e.properties.get(JUDGED) not in proposed]) < len(back):
        draft.set_edges({pair[::-1]: kept})
        draft.note("A model proposed this contradiction in both directions, so both go.")
    signs = {one.sign for one in chosen}
    return Outcome(f"retract the {_named(draft, pair, signs.pop() if len(signs) == 1 else None)}")


def calibrate(draft: Draft, reset: bool = False) -> Outcome:
    if draft.before.sources.empty:
        raise NotFoundError("The graph has no sources. Load statements that say who made them.")
    draft.settings = draft.settings.replace(calibrate=not reset)
    return Outcome("stop calibrating the sources" if reset else "calibrate the sources")


def remove(draft: Draft, names: Sequence[str]) -> None:
    """Take beliefs out, with their edges."""
    if foreign := draft.reader.foreign(names):
        raise ChangeError(
            f"The belief {quoted(foreign[0])} has a relationship of your own, of the type "
            f"{quoted(foreign[1])}, which would be lost with it. Delete that first."
        )
    draft.set_edges({pair: [] for pair in draft.around(names)})
    for name in draft.beliefs(names):
        draft.set_belief(name, None)


def sign_of(label: object) -> int:
    if (sign := Vocabulary().sign(label)) is None:
        raise SettingsError(
            f"{quoted(label)} is no type of edge. Choose support, contradiction or neutral."
        )
    return sign


def _join(draft: Draft, pair: Pair, sign: int, label: str, weight: float) -> None:
    new = Edge(sign, {"weight": weight, "type": label, "origin": EDIT})
    draft.set_edges({pair: [*draft.between([pair])[pair], new]})


def _pair(draft: Draft, names: Pair) -> Pair:
    return draft.find(names[0]), draft.find(names[1])


def _chosen(draft: Draft, pair: Pair, label: str | None) -> tuple[list[Edge], list[Edge]]:
    """Split a pair's edges into those of the type `label` (all, for None) and the others."""
    sign, edges = None if label is None else sign_of(label), draft.between([pair, pair[::-1]])
    chosen = [edge for edge in edges[pair] if sign in (None, edge.sign)]
    if not chosen:
        mend = (
            f"There is a {_named(draft, pair, edges[pair][0].sign)}."
            if edges[pair]
            else "There is one the other way."
            if edges[pair[::-1]]
            else f"{command('explain')} shows the edges that lead to a belief."
        )
        raise NotFoundError(f"There is no {_named(draft, pair, sign)}. {mend}")
    return chosen, [edge for edge in edges[pair] if sign not in (None, edge.sign)]


def _named(draft: Draft, pair: Pair, sign: int | None) -> str:
    kind = "edge" if sign is None else "neutral edge" if sign == NEUTRAL else WORDS[sign]
    return f"{kind} from {draft.called(pair[0])} to {draft.called(pair[1])}"


def _spelled(values: dict[str, Any]) -> str:
    return ", ".join(
        f"no {k}" if v is None else f"{k} {v:g}" if isinstance(v, float) else f"{k} {quoted(v)}"
        for k, v in values.items()
    )
