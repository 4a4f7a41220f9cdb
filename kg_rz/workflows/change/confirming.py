"""`confirm`: records values that a user has checked, or withdraws such checks."""

from collections.abc import Sequence

from kg_rz.common.errors import NotFoundError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import confirmations
from kg_rz.graph.checks import Check
from kg_rz.graph.confirmations import WITHIN_ITEMS, Confirmed
from kg_rz.graph.statements import CONFIRMED
from kg_rz.workflows.change import edits, pooled
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome


def confirm_one(
    draft: Draft,
    subject: str,
    predicate: str,
    object: str,
    valid_from: str | None = None,
    valid_to: str | None = None,
    withdraw: bool = False,
) -> Outcome:
    return confirm_all(draft, [Check(subject, predicate, object, valid_from, valid_to)], withdraw)


def confirm_all(draft: Draft, values: Sequence[Check], withdraw: bool = False) -> Outcome:
    now = draft.after()
    if now.assertions.empty or "predicate" not in now.beliefs:
        raise SettingsError(
            f"The graph has no statements to confirm. {command('revise')} with "
            f"{option('authority')} fixes the confidence of any belief."
        )
    found = confirmations.resolve(
        now.beliefs, now.assertions, draft.rules, values, draft.note, withdraw, now.edges
    )
    (_withdraw if withdraw else _confirm)(draft, found, values)
    first = values[0]
    what = (
        quoted(f"{first.subject} {first.predicate} {first.object}")
        if len(values) == 1
        else counted(len(values), "value")
    )
    return Outcome(f"withdraw the check of {what}" if withdraw else f"confirm {what}")


def _confirm(draft: Draft, found: Confirmed, _checks: Sequence[Check]) -> None:
    if found.new:
        for name, new_belief in pooled.with_entities(found.new).items():
            draft.set_belief(name, new_belief)
        draft.note(
            f"No source gave {counted(len(found.new), 'value')}, such as "
            f"{quoted(found.new[0]['text'])}."
        )
    for name, belief in draft.beliefs(found.ids).items():
        assert belief
        draft.set_belief(name, belief.changed(**{CONFIRMED: True}))

    wanted = pooled.of_rules(found.edges)
    edges = draft.leaving(sorted(found.items)) | draft.between(wanted)
    changed = {}
    for pair, parallel in edges.items():
        ruled = [
            e
            for e in parallel
            if "rule" in e.properties and e.properties.get("type") in WITHIN_ITEMS
        ]
        new = wanted.get(pair, [])
        if pooled.types(ruled) != pooled.types(new) and (new or pair[1] in found.items):
            changed[pair] = [edge for edge in parallel if edge not in ruled] + new
    draft.set_edges(changed)


def _withdraw(draft: Draft, found: Confirmed, checks: Sequence[Check]) -> None:
    """A statement that no source makes goes with its confirmation."""
    for name, check in dict(zip(found.ids, checks, strict=True)).items():
        spellings = pooled.spellings_of(draft, [name]) if draft.has(name) else []
        own = {
            n: b for n, b in draft.beliefs(spellings).items() if b and b.properties.get(CONFIRMED)
        }
        if not own:
            raise NotFoundError(
                f"{check.place}{': ' * bool(check.place)}{quoted(check.object)} is not confirmed "
                "for "
                f"{quoted(check.subject)}. {command('values', verdict='confirmed')} lists what is."
            )
        for key, belief in own.items():
            if any(role == "source" for role, *_ in belief.links):
                draft.set_belief(key, belief.changed(**{CONFIRMED: None}))
            else:
                pooled.hand_down(draft, key)
                edits.remove(draft, [key])
