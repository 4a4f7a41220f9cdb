"""`remember`: adds statements and sentences with their sources, as a file with them would."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import pandas as pd

from kg_rz.common.constants import OWN_SOURCE
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import columns, memos
from kg_rz.graph.belief_graph import edge_frame
from kg_rz.graph.checks import Check, Names, loosely
from kg_rz.graph.contradictions.suggesting import by_name
from kg_rz.graph.file_parts import RULES
from kg_rz.graph.memos import REMEMBERED_AT, REMEMBERED_BY, KnownPredicates, Memo
from kg_rz.graph.predicate_rules import EVERY
from kg_rz.graph.rules import Rules
from kg_rz.graph.rules_part import by_item, derive_again
from kg_rz.graph.statements import CONFIRMED, DERIVED, short, statements_of
from kg_rz.text_relations import slots
from kg_rz.workflows import files
from kg_rz.workflows.change import pooled
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome


def remember_sentence(
    draft: Draft, sentence: str, source: str = OWN_SOURCE, time: str | None = None
) -> Outcome:
    """A line among other changes. Remembered by itself, a sentence is judged at once."""
    draft.note(f"Among other changes, sentences are only stored. {command('link')} compares them.")
    return remember(draft, [Memo(sentence=sentence, source=source, time=time)])


def remember_statement(
    draft: Draft,
    subject: str,
    predicate: str,
    object: str,
    source: str = OWN_SOURCE,
    time: str | None = None,
    valid_from: str | None = None,
    valid_to: str | None = None,
    negated: bool = False,
    single_valued: bool | None = None,
) -> Outcome:
    terms, period = (subject, predicate, object), (valid_from, valid_to)
    return remember(draft, [Memo(*terms, "", source, time, *period, negated, single_valued)])


def remember(
    draft: Draft, given: Sequence[Memo], predicates: Mapping[str, str] | None = None
) -> Outcome:
    """`predicates` are those of the whole graph, if the draft holds only a part of it."""
    naming = _Naming(draft, predicates)
    rows = [files.sentence_row(m.sentence) if m.sentence else naming.row(m) for m in given]
    ids = list(dict.fromkeys(row["id"] for row in rows))
    stored, new = (
        draft.beliefs(ids),
        pooled.with_entities(list({r["id"]: r for r in rows}.values())),
    )
    now = memos.moment(datetime.now(UTC))
    for memo, name in zip(given, (row["id"] for row in rows), strict=True):
        belief = draft.beliefs([name])[name] or new[name]
        said = memos.said(belief.properties)
        said[memo.source] = memo.time or said.get(memo.source, now)
        if not any(link[:2] == ["source", memo.source] for link in belief.links):
            belief = replace(belief, links=[*belief.links, ["source", memo.source, None]])
        own = {REMEMBERED_BY: list(said), REMEMBERED_AT: list(said.values())}
        draft.set_belief(name, belief.changed(**own))
    if stated := {row["id"] for row in rows if "predicate" in row}:
        _apply_rules(draft, stated, {name for name in stated if not stored[name]}, naming.ruled)
    what = quoted(rows[0]["text"]) if len(ids) == 1 else counted(len(ids), "belief")
    return Outcome(f"remember {what}", remembered=ids)


def has_one_value(predicate: str) -> bool:
    """Whether a predicate's name says that a subject has one such value at a time.

    >>> [has_one_value(name) for name in ("lives_in", "favouriteColour", "likes", "has_child")]
    [True, True, False, False]
    """
    if sure := by_name(predicate):
        return sure > 0
    words = " ".join(re.findall(r"[A-Z]?[^\W_A-Z]+|[A-Z]+(?![a-z])", short(predicate))).lower()
    noun = re.sub(r"^(has|is) | is$", "", words)
    wordings = [f"x {words} y", f"x is {words} y", f"x was {words} y"]
    if not re.search(r"\b(of|to|in|on|at|by|for|with)$", noun):
        wordings.append(f"x's {noun} is y")
    return any(map(slots.fillings, wordings))


class _Naming:
    """Puts statements in the names that the graph has for their subjects and predicates."""

    def __init__(self, draft: Draft, predicates: Mapping[str, str] | None) -> None:
        self._draft, self._names = draft, Names(draft.graph().beliefs, draft.rules)
        self._predicates = KnownPredicates(predicates or self._names.spelled, draft.rules)
        self._new_subjects: dict[str, str] = {}
        #: The predicates that have become single-valued.
        self.ruled: set[str] = set()

    def row(self, memo: Memo) -> dict[str, Any]:
        predicate = self._predicate(memo)
        check = Check(memo.subject, predicate, memo.object, memo.valid_from, memo.valid_to)
        known = self._names.subject(check)
        subject = (
            known[0]
            if known
            else self._new_subjects.setdefault(loosely(memo.subject), memo.subject)
        )
        names = {predicate: short(predicate).replace("_", " ")}
        if known and known[1] != short(subject):
            names[subject] = known[1]
        value, kind = memo.object, None
        if known and predicate in self._names.predicates.all:
            like = self._names.statement(check)
            if self._draft.has(like["id"]) and not memo.negated:  # a source has written just this
                return like
            value = like["object"]
            kind = f"@{like['language']}" if like.get("language") else like.get("datatype")
        period = memo.valid_from, memo.valid_to
        terms = subject, predicate, value
        return files.statement_row(terms, names, kind, negated=memo.negated, period=period)

    def _predicate(self, memo: Memo) -> str:
        """The name that the predicate goes by. It gets its rule here, if it is to have one."""
        if memo.predicate == EVERY:
            raise SettingsError(f"{EVERY!r} stands for all predicates. Name one, like lives_in.")
        draft, usual = self._draft, self._predicates.usual(memo.predicate)
        predicate = self._predicates.spelled[memo.predicate] = usual or memo.predicate
        is_guessed = memo.single_valued is None and usual is None and has_one_value(predicate)
        if memo.single_valued is None and not is_guessed:
            return predicate
        if self._predicates.is_named_by(draft.rules.single_valued, predicate):
            if memo.single_valued is False:
                draft.note(
                    f"A rule of the graph makes {quoted(predicate)} single-valued, and it stays. "
                    f"{command('run', forget_rules=True)} drops the rules."
                )
        elif memo.single_valued or is_guessed:
            draft.set_rules(draft.rules | Rules(single_valued=(predicate,)))
            self.ruled.add(predicate)
            if is_guessed:
                draft.note(
                    f"By its name, {quoted(predicate)} has one value at a time, so other values "
                    "will conflict. If that is wrong, undo this, and remember it with "
                    f"{option(single_valued=False)}."
                )
        return predicate


def _apply_rules(draft: Draft, stated: set[str], new: set[str], ruled: set[str]) -> None:
    """Renew the rules' edges at the items of these statements, and of the `ruled` predicates."""
    beliefs = draft.graph().beliefs
    confirmed = set(beliefs["id"][beliefs[CONFIRMED].eq(True)])
    claims, found = derive_again(
        statements_of(by_item(beliefs)), draft.assertions(), draft.rules, confirmed
    )
    for row in columns.stated_rows(found.beliefs):
        if row["id"] in new:
            belief = draft.belief(row["id"]).changed(**{key: row.get(key) for key in DERIVED[:-1]})
            draft.set_belief(row["id"], belief)
            if row.get("no_value"):
                value = quoted(belief.properties["object"])
                draft.note(f"{value} reads as a marker for no value, so it conflicts with nothing.")
    table = claims.table[claims.table["id"].isin(beliefs["id"])]
    item = pd.MultiIndex.from_frame(table[["about", "verb"]])
    near = table["id"][item.isin(item[table["id"].isin(stated)]) | table["verb"].isin(ruled)]
    edges = edge_frame(found.edges)
    ends = edges[["source", "target"]]
    is_near = ends.isin(set(near)).any(axis="columns")
    wanted = pooled.of_rules(edges[is_near & ends.isin(set(table["id"])).all(axis="columns")])
    changed = {}
    for pair, parallel in (draft.around(near.tolist()) | draft.between(wanted)).items():
        own = [edge for edge in parallel if edge.properties.get("origin") == RULES]
        others = [edge for edge in parallel if edge not in own]
        # A file that kg-rz exported brings the rules' edges with it.
        is_stated = any("rule" in edge.properties for edge in others)
        if not is_stated and pooled.types(own) != pooled.types(wanted.get(pair, [])):
            changed[pair] = others + wanted.get(pair, [])
    draft.set_edges(changed)
