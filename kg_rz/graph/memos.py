"""A *memo* is one thing to remember: a statement or a sentence, with its source and its time."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import pandas as pd

from kg_rz.common.constants import OWN_SOURCE
from kg_rz.graph.predicate_rules import EVERY
from kg_rz.graph.rules import Rules
from kg_rz.graph.values.predicates import Predicates

#: Two lists in step, on a belief that was remembered: who said it, and when.
REMEMBERED_BY, REMEMBERED_AT = "remembered_by", "remembered_at"
#: What `recall` and `remember` tell of a belief and of each of its rivals.
CARD = ["id", "text", "confidence", "status", "accepted", "sources", "time"]


@dataclass(frozen=True)
class Memo:
    """The fields of `remember`. Either `sentence` is given, or the three terms are."""

    subject: str = ""
    predicate: str = ""
    object: str = ""
    sentence: str = ""
    source: str = OWN_SOURCE
    time: str | None = None
    valid_from: str | None = None
    valid_to: str | None = None
    negated: bool = False
    single_valued: bool | None = None


def moment(value: Any) -> str:
    """A date or a time as ISO text. A time with a zone is given in UTC, so that texts sort.

    >>> moment("2026-03-01"), moment("2026-03-01 14:30+01:00")
    ('2026-03-01', '2026-03-01T13:30:00Z')
    """
    text = value.isoformat() if isinstance(value, date) else str(value).strip()
    found = datetime.fromisoformat(text)
    if not re.search("[T :]", text):
        return found.date().isoformat()
    found = found.astimezone(UTC) if found.tzinfo else found
    return found.isoformat(timespec="seconds").replace("+00:00", "Z")


def said(properties: Mapping[str, Any]) -> dict[str, str]:
    """When each source said what a belief with these properties holds."""
    by, at = (properties.get(name) for name in (REMEMBERED_BY, REMEMBERED_AT))
    if not (isinstance(by, list) and isinstance(at, list)):
        return {}
    return {str(source): str(time) for source, time in zip(by, at, strict=False)}


class KnownPredicates:
    """The predicates of a graph. `spelled` has the name that each spelling goes by."""

    def __init__(self, spelled: Mapping[str, str], rules: Rules) -> None:
        self.spelled, self._rules = dict(spelled), rules

    def usual(self, name: str) -> str | None:
        """The predicate that a user means by `name`, or None if the graph has no such."""
        if name in self.spelled:
            return self.spelled[name]
        found = self._predicates().named(name) if name != EVERY else []
        return found[0] if len(found) == 1 else None

    def is_named_by(self, names: tuple[str, ...], predicate: str) -> bool:
        """Whether one of a rule's `names`, other than `*`, refers to this predicate."""
        known = self._predicates(predicate)
        return any(predicate in known.named(name) for name in names if name != EVERY)

    def _predicates(self, *more: str) -> Predicates:
        names = pd.Series(sorted({*self.spelled.values(), *more}), dtype=object)
        return Predicates(names, self._rules)
