"""Finds beliefs by their words, through the full-text index, and describes them with rivals."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

from kg_rz.common.constants import RECALLED
from kg_rz.common.english import SMALL_WORDS
from kg_rz.graph.checks import loosely
from kg_rz.graph.memos import CARD
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists

_MOST_WORDS = 12
_WORD = re.compile(r"[^\W_]+")
_ENDING = re.compile(r"(?<=...)(?:ing|ed|es|s|e)$")


def recall(tx: Transaction, index: str | None, about: str, limit: int | None) -> pd.DataFrame:
    """The rows of `KnowledgeBase.recall`. `index` is the name of the full-text index."""
    ids = _best(tx, index, about) if index else []
    if not ids:  # the words may be an id, or a piece of a word
        found = lists.table(tx, "find_beliefs", piece=about.strip())["id"].tolist()
        ids = [*found, *(int(name) for name in found if name.isdecimal() and len(name) < 19)]
    # A value that has lost is shown beside its winner, so some more are read than are shown.
    cards = _cards(tx, ids[: None if limit is None else 4 * limit], RECALLED)
    rivals = _cards(tx, {name for card in cards.values() for name, _ in card["rivals"]}, 0)
    rows, shown = [], set[str]()
    for name, card in cards.items():
        if card["accepted"] or name not in shown:
            own = [_short(rivals[str(n)]) | {"found_by": by} for n, by in card["rivals"]]
            rows.append(_short(card) | {"rivals": own})
            shown.update(rival["id"] for rival in own)
    return pd.DataFrame(rows[:limit], columns=[*CARD, "rivals"])


def spellings(tx: Transaction, index: str, subject: str) -> set[str]:
    """The stored subjects that have this label, or are harmless spellings of this name."""
    clauses = (
        f"+({word} {word}~1)" if word.isalpha() and len(word) > 2 else f'+"{_escaped(word)}"'
        for word in subject.lower().split()[:_MOST_WORDS]
    )
    rows, key = tx.rows("search_subjects", index=index, text=" ".join(clauses)), loosely(subject)
    return {name for name, label in rows if key in (loosely(name), loosely(label or name))}


def _best(tx: Transaction, index: str, about: str) -> list[Any]:
    """The beliefs that have all the words, or else any. The best fit, and the accepted, lead."""
    words = _WORD.findall(about.lower())
    words = [word for word in words if word not in SMALL_WORDS][:_MOST_WORDS] or words[:_MOST_WORDS]
    stems = {_ENDING.sub("", word) for word in words}
    ranks: dict[Any, tuple[Any, ...]] = {}
    for must in ("+", "")[: len(stems)]:
        # The index keeps `lives_in` and `livesIn` as one word, which only a wildcard finds.
        clauses = (f'{must}("{word}" {_ENDING.sub("", word)}*)' for word in words)
        for row in tx.rows("search_values", index=index, text=" ".join(clauses)):
            if fit := _fit(stems, row["text"] or ""):
                latest = _latest([row["times"]]) or ""
                rank = fit, row["accepted"], row["confidence"] or 0, latest, str(row["id"])
                ranks[row["id"]] = max(rank, ranks.get(row["id"], rank))
        if whole := {name: rank for name, rank in ranks.items() if rank[0] == len(stems)}:
            ranks = whole
            break
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def _fit(stems: Collection[str], text: str) -> int:
    """How many of the stems are in the text. A script without blanks has no words to compare."""
    words = _WORD.findall(f"{text} {re.sub(r'(?<=[a-z])(?=[A-Z])', ' ', text)}".lower())
    own = {_ENDING.sub("", word) for word in words}
    return sum(stem in own or (not stem.isascii() and stem in text.lower()) for stem in stems)


def _cards(tx: Transaction, ids: Collection[Any], rivals: int) -> dict[str, dict[str, Any]]:
    rows = tx.rows("describe_beliefs", id=list(ids), rivals=rivals) if ids else []
    return {row["id"]: dict(row) | {"time": _latest(row["times"])} for row in rows}


def _short(card: dict[str, Any]) -> dict[str, Any]:
    return {name: card[name] for name in CARD}


def _latest(times: Iterable[Any]) -> str | None:
    return max((str(t) for own in times if isinstance(own, list) for t in own), default=None)


def _escaped(word: str) -> str:
    return re.sub(r'["\\]', r"\\\g<0>", word)
