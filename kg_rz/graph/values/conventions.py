"""Settles what `03/04/2020` and `1,200` mean, for each source that writes such values.

A source's convention for a predicate is the first of these that gives one:

1. What the rules file says of that source.
2. What its other values of the predicate show, as `27/06/1931` shows that the day comes first.
3. What the rules file says of the predicate.
4. What its values of all predicates show.
5. The reading under which it agrees with other sources, if it does so far more often.
6. For numbers, the decimal point, unless some source of the predicate shows a decimal comma.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from pathlib import PurePath

import numpy as np
import pandas as pd

from kg_rz.common.constants import DAY_FIRST, DECIMAL_COMMA, DECIMAL_POINT, MONTH_FIRST
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted, some
from kg_rz.graph.columns import objects
from kg_rz.graph.file_parts import CONFIRMATIONS
from kg_rz.graph.predicate_rules import EVERY
from kg_rz.graph.statements import short
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.lexicon import Lexicon
from kg_rz.graph.values.meaning import Meaning
from kg_rz.graph.values.predicates import Predicates

UNSETTLED = ""
#: For each type of value that has conventions: its key in a rules file, and the conventions.
_SETTINGS = {"date": "day_order", "number": "decimal"}
_CHOICES = {"date": (DAY_FIRST, MONTH_FIRST), "number": (DECIMAL_COMMA, DECIMAL_POINT)}
# A few typing errors do not undo a convention.
_NEARLY_ALL = 0.95
_LEAST_AGREEMENTS, _MARGIN = 3, 10

#: A predicate and a source.
Writer = tuple[str, int]


def settle(
    claims: Claims, lexicon: Lexicon, predicates: Predicates, note: Callable[[str], None]
) -> None:
    """Add the column `convention`: how each statement is read, if it can be read in two ways."""
    claims.table["convention"] = objects([UNSETTLED]).repeat(len(claims.table))
    entry = claims.of("entry")
    is_open = np.array([bool(one.options) for one in lexicon.parsed], dtype=bool)[entry]
    if not len(chosen := np.flatnonzero(is_open)):
        return
    writers = [
        (lexicon.predicate[number], source)
        for number, source in zip(
            entry[chosen].tolist(), claims.source[chosen].tolist(), strict=True
        )
    ]
    shown = _shown(claims, lexicon)
    by_source: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for (predicate, source), counts in shown.items():
        by_source[lexicon.kinds[predicate], source] += counts

    def judged(predicate: str, source: int) -> str:
        kind = lexicon.kinds[predicate]
        stated = getattr(predicates.rules(predicate), _SETTINGS[kind])
        own = shown.get((predicate, source), Counter())
        return (
            _for_source(stated, claims.sources[source])
            or _prevailing(own)
            or stated.get(EVERY)
            or (UNSETTLED if own else _prevailing(by_source[kind, source]))
        )

    found = {writer: judged(*writer) for writer in set(writers)}
    if not all(found.values()):
        found |= _by_agreement(claims, lexicon, found)
    if CONFIRMATIONS in claims.sources:
        found |= _of_the_user(claims.sources.index(CONFIRMATIONS), found)
    commas = {
        predicate for (predicate, _), own in shown.items() if _prevailing(own) == DECIMAL_COMMA
    }
    for (predicate, source), convention in found.items():
        if not convention and lexicon.kinds[predicate] == "number" and predicate not in commas:
            found[predicate, source] = DECIMAL_POINT

    readings = pd.Series([found[writer] or None for writer in writers], dtype=object)
    # The same text about the same thing most likely means what its other sources mean by it.
    by_row = readings.groupby(claims.row[chosen])
    readings = readings.fillna(by_row.transform("first").where(by_row.transform("nunique") == 1))
    _note_unsettled(claims, lexicon, chosen[readings.isna()], note)
    claims.assign("convention", chosen, readings.fillna(UNSETTLED).to_numpy())


def meaning_of(lexicon: Lexicon, entry: int, convention: str) -> Meaning:
    """What an entry means under a convention."""
    parsed = lexicon.parsed[entry]
    return parsed.options[convention] if convention and parsed.options else parsed.meaning


def _shown(claims: Claims, lexicon: Lexicon) -> dict[Writer, Counter[str]]:
    """For each predicate and source, how many distinct texts show each convention."""
    entry = claims.of("entry")
    telling = np.array([bool(one.shows) for one in lexicon.parsed], dtype=bool)[entry]
    found: dict[Writer, Counter[str]] = defaultdict(Counter)
    for number, source in set(
        zip(entry[telling].tolist(), claims.source[telling].tolist(), strict=True)
    ):
        found[lexicon.predicate[number], source][str(lexicon.parsed[number].shows)] += 1
    return found


def _prevailing(counts: Counter[str]) -> str:
    return next((c for c, n in counts.items() if n >= _NEARLY_ALL * counts.total()), UNSETTLED)


def _for_source(stated: Mapping[str, str], source: str) -> str | None:
    names = {name.casefold() for name in (source, short(source), PurePath(source).stem)}
    return next((one for name, one in stated.items() if name.casefold() in names), None)


def _by_agreement(claims: Claims, lexicon: Lexicon, known: dict[Writer, str]) -> dict[Writer, str]:
    """The conventions that the values of other sources show for those that are not yet known."""
    doubtful = {predicate for (predicate, _), convention in known.items() if not convention}
    chosen = pd.Series(claims.of("verb")).isin(doubtful).to_numpy()
    certain: dict[tuple[str, str], set[Meaning]] = defaultdict(set)
    waiting = []
    said = (
        claims.of("about")[chosen],
        claims.of("entry")[chosen].tolist(),
        claims.source[chosen].tolist(),
    )
    for about, entry, source in zip(*said, strict=True):
        predicate, options = lexicon.predicate[entry], lexicon.parsed[entry].options
        if options and not known[predicate, source]:
            waiting.append((about, predicate, source, options))
        else:
            convention = known.get((predicate, source), UNSETTLED)
            certain[about, predicate].add(meaning_of(lexicon, entry, convention))
    votes: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for about, predicate, source, options in waiting:
        fits = (
            [c for c, one in options.items() if one.key == other.key or one.agrees(other)]
            for other in certain[about, predicate]
        )
        votes[lexicon.kinds[predicate], source].update({fit[0] for fit in fits if len(fit) == 1})
    found = {}
    for predicate, source in (writer for writer, convention in known.items() if not convention):
        counts = votes[lexicon.kinds[predicate], source]
        for convention, count in counts.items():
            least = 1 if claims.sources[source] == CONFIRMATIONS else _LEAST_AGREEMENTS
            if count >= max(least, _MARGIN * (counts.total() - count)):
                found[predicate, source] = convention
    return found


def _of_the_user(user: int, known: dict[Writer, str]) -> dict[Writer, str]:
    """Values that the user confirms follow the one convention of their predicate's sources."""
    used: dict[str, set[str]] = defaultdict(set)
    for (predicate, _), convention in known.items():
        used[predicate] |= {convention} - {UNSETTLED}
    unsettled = (
        p for (p, source), convention in known.items() if source == user and not convention
    )
    return {(p, user): min(used[p]) for p in unsettled if len(used[p]) == 1}


def _note_unsettled(
    claims: Claims, lexicon: Lexicon, chosen: np.ndarray, note: Callable[[str], None]
) -> None:
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for entry, source in zip(claims.of("entry")[chosen], claims.source[chosen], strict=True):
        found[lexicon.predicate[entry]].setdefault(claims.sources[source], lexicon.text[entry])
    for predicate, examples in found.items():
        kind = lexicon.kinds[predicate]
        (one, other), key = _CHOICES[kind], _SETTINGS[kind]
        what = (
            "the day or the month comes first" if kind == "date" else "the decimal mark is a comma"
        )
        note(
            f"Cannot tell whether {what} in values of {quoted(short(predicate))} like "
            f"{quoted(next(iter(examples.values())))}, from {some(examples)}. They are kept apart "
            f"from other spellings. To settle it, write in the file for {option('rules')}: "
            f"predicates: {{{quoted(short(predicate))}: {{{key}: {one}}}}}, or {other}."
        )
