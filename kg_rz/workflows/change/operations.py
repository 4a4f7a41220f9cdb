"""Parses and checks an *operation*, one step of a change, before the database is opened."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common import ranges
from kg_rz.common.changes import CHANGES, Field, Kind
from kg_rz.common.constants import STRATEGIES
from kg_rz.common.errors import InputError, KgRzError, SettingsError
from kg_rz.common.fronts import JsonLines, option, speaking
from kg_rz.common.ranges import Domain
from kg_rz.common.wording import did_you_mean, either, quoted
from kg_rz.graph import cells, memos
from kg_rz.graph.checks import Check
from kg_rz.graph.statements import TERMS
from kg_rz.workflows import checked
from kg_rz.workflows.change import confirming, edits, proposals, remembering, shocks, strategies
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome

Handler = Callable[..., Outcome]


def _name(value: Any) -> str:
    if isinstance(value, bool) or (name := cells.text(value)) is None:
        raise ValueError(value)
    return name


def _several(parse: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda value: [parse(v) for v in (value if isinstance(value, list | tuple) else [value])]


def _pair(value: Any) -> tuple[str, str]:
    source, target = _several(_name)(value)
    return source, target


def _label(value: Any) -> str:
    edits.sign_of(label := _name(value))
    return label


def _typed(domain: Domain) -> Domain:
    """The domain, extended to numbers as people write them, such as 0,8 and 80%."""

    def parse(value: Any) -> Any:
        return domain.parse(cells.number(value) if isinstance(value, str) else value)

    return Domain(domain.description, parse)


def _removable(domain: Domain) -> Domain:
    def parse(value: Any) -> Any:
        number = cells.number(value) if isinstance(value, str) else value
        return None if number is None or number != number else domain.parse(number)

    return Domain(f"{domain.description}, or none", parse)


def _strengths(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping):
        return dict.fromkeys(_several(_name)(value), 1.0)
    return {_name(name): _UNIT.parse(strength) for name, strength in value.items()}


def _checks(value: Any) -> list[Check]:
    """Rows, and never a path: a line of a file of changes, or a request, must not open a file."""
    if not isinstance(value, list | tuple):
        raise ValueError(value)
    return (
        list(value) if value and all(isinstance(v, Check) for v in value) else checked.read(value)
    )


_UNIT = _typed(ranges.UNIT)
#: How each kind of field is read, unless it has a range of its own.
_PARSERS: dict[Kind, Callable[[Any], Any]] = {
    Kind.NAME: _name,
    Kind.NAMES: _several(_name),
    Kind.TEXT: cells.text,
    Kind.EDGE: _pair,
    Kind.EDGE_TYPE: _label,
    Kind.STRENGTHS: _strengths,
    Kind.TABLE: _checks,
    Kind.FLAG: ranges.FLAG.parse,
    Kind.SWITCH: ranges.FLAG.parse,
}
_NAMES = Domain(Kind.NAMES.value, _PARSERS[Kind.NAMES])
_ID = Domain(
    f"a name of at most {cells.MAX_ID_BYTES:,} bytes", lambda v: cells.identifier(_name(v))
)
_TIME = Domain("a date or a time like 2026-03-01 or 2026-03-01T14:30Z", memos.moment)
#: Where a field takes other values than its kind says.
_SPECIAL: dict[tuple[Handler, str], Domain] = {
    (edits.add_belief, "id"): _ID,
    **{
        (handler, field): domain
        for handler in (remembering.remember_sentence, remembering.remember_statement)
        for field, domain in (("source", _ID), ("time", _TIME))
    },
    (proposals.reason, "reasoner"): Domain(
        "a name or a function", _several(lambda v: v if callable(v) else _name(v))
    ),
}
#: For each operation, the field that tells its forms apart, and the function for each.
FORMS: dict[str, dict[str, Handler]] = {
    "shock": {"": shocks.shock},
    "add": {"edge": edits.add_edge, "id": edits.add_belief},
    "revise": {"edge": edits.revise_edge, "source": edits.revise_source, "id": edits.revise_belief},
    "retract": {"edge": edits.retract_edge, "id": edits.retract_beliefs},
    "pluralism": {"": strategies.pluralism},
    "suppression": {"": strategies.suppression},
    "steering": {"id": strategies.steering},
    "reason": {"": proposals.reason},
    "calibrate": {"": edits.calibrate},
    "confirm": {"values": confirming.confirm_all, "subject": confirming.confirm_one},
    "remember": {
        "sentence": remembering.remember_sentence,
        "subject": remembering.remember_statement,
    },
}
REVISABLE: dict[Handler, tuple[str, ...]] = {
    edits.revise_belief: ("credibility", "authority", "text"),
    edits.revise_edge: ("type", "weight"),
}
_SYNONYMS = {"belief": "id", "sign": "type", "action": "op", "operation": "op", "command": "op"}


@dataclass(frozen=True)
class Operation:
    """A checked operation, which is called on a draft. `place` is its line in a file, if any."""

    name: str
    handler: Handler
    values: dict[str, Any]
    place: str | None

    @classmethod
    def of(cls, given: Any, place: str | None = None) -> Self:
        """Parse an object like `{"op": "revise", "id": "blog", "credibility": 0.1}`."""
        with _at(place):
            name, values = _spelled_out(given)
            handler = next((f for key, f in FORMS[name].items() if key in ("", *values)), None)
            if handler is None:
                raise SettingsError(f"`{name}` needs {either(map(option, reversed(FORMS[name])))}.")
            return cls(name, handler, _checked(name, handler, values), place)

    def __call__(self, draft: Draft) -> Outcome:
        with _at(self.place):
            return self.handler(draft, **self.values)


@contextmanager
def _at(place: str | None) -> Iterator[None]:
    """Errors in this block name the `place` in a file, and count as bad input, not a wrong call."""
    if place is None:
        yield
        return
    try:
        with speaking(JsonLines()):
            yield
    except KgRzError as error:
        kind = InputError if isinstance(error, SettingsError) else type(error)
        raise kind(f"{place}: {error}") from None


def _spelled_out(given: Any) -> tuple[str, dict[str, Any]]:
    """The name of the operation, and its fields with synonyms and shorthands resolved."""
    if not isinstance(given, Mapping):
        raise SettingsError(
            f'{quoted(given)} is no object. Write it like {{"op": "retract", "id": "x"}}.'
        )
    keys = [_SYNONYMS.get(word := str(key).strip().lower(), word) for key in given]
    for key in (key for key in keys if keys.count(key) > 1):
        raise SettingsError(f"{quoted(key)} is given twice. Keep one.")
    values = dict(zip(keys, given.values(), strict=True))
    name = str(values.pop("op", "")).strip().lower()
    if name not in FORMS:
        what = f"There is no operation {quoted(name)}" if name else 'There is no "op"'
        raise SettingsError(f"{what}. Choose from {', '.join(FORMS)}.")
    if "target" in values and "edge" not in values:
        values["edge"] = [values.pop("source", None), values.pop("target")]
    if name == "shock":
        _gather_strengths(values)
    if name == "remember":
        values = {key: value for key, value in values.items() if value is not None}
        if values.keys() & {*TERMS, "sentence"} == {"subject"}:
            values["sentence"] = values.pop("subject")
        if "sentence" in values and values.get("negated") is False:
            del values["negated"]
    return name, values


def _gather_strengths(values: dict[str, Any]) -> None:
    """A shock also takes `id` or `source` with one `strength`, and `sources` for `source`."""
    if values.keys() & {"id", "source"}:
        strength = values.pop("strength", 1.0)
        if "id" in values and "beliefs" not in values:
            values["beliefs"] = dict.fromkeys(_parsed("id", _NAMES, values.pop("id")), strength)
        if "source" in values and not isinstance(values["source"], Mapping):
            values["source"] = dict.fromkeys(_parsed("source", _NAMES, values["source"]), strength)
    if "sources" in values and "source" not in values:
        values["source"] = values.pop("sources")


def fields_of(handler: Handler) -> dict[str, bool]:
    """The fields that one form of an operation takes, and whether each is required."""
    _draft, *parameters = inspect.signature(handler).parameters.values()
    named = {p.name: p.default is p.empty for p in parameters if p.kind is not p.VAR_KEYWORD}
    return named | {name: False for name in REVISABLE.get(handler, ()) if name not in named}


def _checked(name: str, handler: Handler, values: dict[str, Any]) -> dict[str, Any]:
    declared, takes = CHANGES["resolve" if name in STRATEGIES else name], fields_of(handler)
    domains = {
        field: _SPECIAL.get((handler, field)) or _domain(declared.field(field)) for field in takes
    }
    for field in (field for field in values if field not in takes):
        mend = did_you_mean(field, takes, option) or f"It takes {', '.join(map(option, takes))}."
        raise SettingsError(f"This form of `{name}` has no use for {option(field)}. {mend}")
    for field in (field for field, required in takes.items() if required and field not in values):
        raise SettingsError(f"`{name}` needs {option(field)} too: {domains[field].description}.")
    if handler in REVISABLE and not values.keys() & REVISABLE[handler]:
        choice = " or ".join(map(option, REVISABLE[handler]))
        raise SettingsError(f"There is nothing to revise. Give {choice}.")
    return {field: _parsed(field, domains[field], value) for field, value in values.items()}


def _domain(field: Field) -> Domain:
    if field.domain is None:
        return Domain(field.kind.value, _PARSERS[field.kind])
    if field.kind is Kind.COUNT:
        return field.domain
    return (_removable if field.kind is Kind.NUMBER_OR_NONE else _typed)(field.domain)


def _parsed(field: str, domain: Domain, value: Any) -> Any:
    try:
        return domain.parse(value)
    except (ValueError, TypeError, OverflowError):
        problem = f"{option(field)} must be {domain.description}, not {quoted(value)}."
        raise SettingsError(problem) from None
