"""What a rules file says about how the values of one predicate are compared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from kg_rz.common.constants import (
    DAY_FIRST,
    DECIMAL_COMMA,
    DECIMAL_POINT,
    MONTH_FIRST,
    VALUE_TYPES,
)
from kg_rz.common.ranges import Domain, choice
from kg_rz.common.yaml_file import Entry

#: Stands for all predicates, or all sources.
EVERY = "*"

_SHORT_FORMS = {"dmy": DAY_FIRST, "day": DAY_FIRST, "mdy": MONTH_FIRST, "month": MONTH_FIRST}
_SHORT_FORMS |= {".": DECIMAL_POINT, ",": DECIMAL_COMMA}


def _convention(*choices: str) -> Domain:
    plain = choice(*choices)

    def parse(value: Any) -> Any:
        word = str(value).lower().replace(" ", "-").replace("_", "-")
        return plain.parse(_SHORT_FORMS.get(word, word))

    return Domain(plain.description, parse)


_CONVENTIONS = {
    "day_order": _convention(DAY_FIRST, MONTH_FIRST),
    "decimal": _convention(DECIMAL_POINT, DECIMAL_COMMA),
}
_LISTS = ("markers", "not_markers", "names")


@dataclass(frozen=True)
class PredicateRules:
    """The settings of one predicate. Whatever is not set is judged from its values."""

    type: str | None = None
    #: A convention for each source that is named, and under `*` one for all others.
    day_order: Mapping[str, str] = field(default_factory=dict)
    decimal: Mapping[str, str] = field(default_factory=dict)
    #: Further texts that mean "no value"; and texts that look so, but are values.
    markers: list[str] = field(default_factory=list)
    not_markers: list[str] = field(default_factory=list)
    #: Groups of values that mean the same.
    synonyms: list[list[str]] = field(default_factory=list)
    #: What other sources call this predicate.
    names: list[str] = field(default_factory=list)


def read_settings(entry: Entry) -> dict[str, Any]:
    """The fields of `PredicateRules` that stand under one predicate in a rules file."""
    found: dict[str, Any] = {}
    for key, value in entry.mapping(["type", *_CONVENTIONS, *_LISTS, "synonyms"]).items():
        if key == "type":
            found[key] = value.value(choice(*VALUE_TYPES))
        elif key in _CONVENTIONS:
            by_source = value.mapping() if value.is_mapping else {EVERY: value}
            found[key] = {name: one.value(_CONVENTIONS[key]) for name, one in by_source.items()}
        elif key in _LISTS:
            found[key] = _texts(value)
        else:
            found[key] = _synonyms(value)
    return found


def _texts(entry: Entry) -> list[str]:
    return [item.text() for item in entry.items()]


def _synonyms(entry: Entry) -> list[list[str]]:
    """Synonyms are written as `{a: [b, c]}`, as `[[a, b, c], [d, e]]` or as `[a, b, c]`."""
    if entry.is_mapping:
        return [[name, *_texts(others)] for name, others in entry.mapping().items()]
    groups = entry.items()
    return list(map(_texts, groups if any(len(g.items()) > 1 for g in groups) else [entry]))
