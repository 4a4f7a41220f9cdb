"""An operation as a user writes it, checked before the database is opened."""

import difflib
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common import ranges
from kg_rz.common.errors import InputError, KgRzError, SettingsError
from kg_rz.common.ranges import Domain
from kg_rz.common.settings import option_name
from kg_rz.common.wording import quoted
from kg_rz.graph import cells
from kg_rz.graph.validation import MAX_WEIGHT
from kg_rz.workflows.change import edits, proposals, shocks, strategies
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
    """Numbers as people write them too: 0,8 and 80%."""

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


_UNIT = _typed(ranges.UNIT)
_NAMES = Domain("a name, or a list of names", _several(_name))
_TYPE = Domain("support, contradiction or neutral", _label)
_FIELDS = {
    "id": Domain("a name", _name),
    "text": Domain("text", cells.text),
    "source": Domain("a name", _name),
    "edge": Domain("a source and a target", _pair),
    "credibility": _removable(_UNIT),
    "authority": _removable(_UNIT),
    "supports": _NAMES,
    "contradicts": _NAMES,
    "over": _NAMES,
    "type": _TYPE,
    "was": _TYPE,
    "weight": _typed(ranges.number("a number from 0 up", lambda w: 0 <= w <= MAX_WEIGHT)),
    "beliefs": Domain("names with strengths from 0 to 1", _strengths),
    "sources": Domain("names with strengths from 0 to 1", _strengths),
    "strength": _UNIT,
    "kappa": _typed(ranges.BELOW_ONE),
    "rho": _typed(ranges.number("a number from 0 to 1000", lambda rho: 0 <= rho <= 1000)),
    "delta": _typed(ranges.OPEN_UNIT),
    "decay": _UNIT,
    "rivals": ranges.count(0),
    "tau": _typed(ranges.BELOW_ONE),
    "mix": _UNIT,
    "reasoner": Domain("a name or a function", _several(lambda v: v if callable(v) else _name(v))),
    "reset": ranges.FLAG,
}
#: Where one field takes other values than usual.
_SPECIAL = {
    (edits.add_belief, "id"): Domain(
        f"a name of at most {cells.MAX_ID_BYTES:,} bytes", lambda v: cells.identifier(_name(v))
    ),
    (edits.retract_beliefs, "id"): _NAMES,
}
#: For each operation, the field that tells its forms apart, and the function for each.
_FORMS: dict[str, dict[str, Handler]] = {
    "shock": {"": shocks.shock},
    "add": {"edge": edits.add_edge, "id": edits.add_belief},
    "revise": {"edge": edits.revise_edge, "source": edits.revise_source, "id": edits.revise_belief},
    "retract": {"edge": edits.retract_edge, "id": edits.retract_beliefs},
    "pluralism": {"": strategies.pluralism},
    "suppression": {"": strategies.suppression},
    "steering": {"id": strategies.steering},
    "reason": {"": proposals.reason},
    "calibrate": {"": edits.calibrate},
}
_REVISABLE: dict[Handler, tuple[str, ...]] = {
    edits.revise_belief: ("credibility", "authority", "text"),
    edits.revise_edge: ("type", "weight"),
}
_SYNONYMS = {"belief": "id", "sign": "type", "action": "op", "operation": "op", "command": "op"}
_WANTED = {"id": "a belief", "edge": "--edge SOURCE TARGET", "source": "--source NAME"}


@dataclass(frozen=True)
class Operation:
    """`place` is where it stands in a file, if it comes from one."""

    name: str
    handler: Handler
    values: dict[str, Any]
    place: str | None

    @classmethod
    def of(cls, given: Any, place: str | None = None) -> Self:
        """From an object like `{"op": "revise", "id": "blog", "credibility": 0.1}`."""
        with _at(place):
            name, values = _spelled_out(given)
            spell = (lambda field: f'"{field}"') if place else _option
            handler = next((f for key, f in _FORMS[name].items() if key in ("", *values)), None)
            if handler is None:
                wanted = (spell(key) if place else _WANTED[key] for key in reversed(_FORMS[name]))
                raise SettingsError(f"`{name}` needs {' or '.join(wanted)}.")
            return cls(name, handler, _checked(name, handler, values, spell), place)

    def __call__(self, draft: Draft) -> Outcome:
        with _at(self.place):
            return self.handler(draft, **self.values)


@contextmanager
def _at(place: str | None) -> Iterator[None]:
    """In a file, a wrong value is bad input, and no wrong call."""
    try:
        yield
    except KgRzError as error:
        if place is None:
            raise
        kind = InputError if isinstance(error, SettingsError) else type(error)
        raise kind(f"{place}: {error}") from None


def _spelled_out(given: Any) -> tuple[str, dict[str, Any]]:
    """The name of the operation, and its fields in their one form."""
    if not isinstance(given, Mapping):
        raise SettingsError(
            f'{quoted(given)} is no object. Write it like {{"op": "retract", "id": "x"}}.'
        )
    keys = [_SYNONYMS.get(word := str(key).strip().lower(), word) for key in given]
    for key in (key for key in keys if keys.count(key) > 1):
        raise SettingsError(f"{quoted(key)} is given twice. Keep one.")
    values = dict(zip(keys, given.values(), strict=True))
    name = str(values.pop("op", "")).strip().lower()
    if name not in _FORMS:
        what = f"There is no operation {quoted(name)}" if name else 'There is no "op"'
        raise SettingsError(f"{what}. Choose from {', '.join(_FORMS)}.")
    if "target" in values and "edge" not in values:
        values["edge"] = [values.pop("source", None), values.pop("target")]
    if name == "shock" and values.keys() & {"id", "source"}:
        strength = values.pop("strength", 1.0)
        for one, many in (("id", "beliefs"), ("source", "sources")):
            if one in values and many not in values:
                values[many] = dict.fromkeys(_parsed(f'"{one}"', _NAMES, values.pop(one)), strength)
    return name, values


def _checked(
    name: str, handler: Handler, values: dict[str, Any], spell: Callable[[str], str]
) -> dict[str, Any]:
    _draft, *parameters = inspect.signature(handler).parameters.values()
    named = [p for p in parameters if p.kind is not p.VAR_KEYWORD]
    allowed = list(dict.fromkeys([*(p.name for p in named), *_REVISABLE.get(handler, ())]))
    for field in (field for field in values if field not in allowed):
        close = difflib.get_close_matches(field, allowed, n=1)
        mend = (
            f"Did you mean {spell(close[0])}?"
            if close
            else f"It takes {', '.join(map(spell, allowed))}."
        )
        raise SettingsError(f"This form of `{name}` has no use for {spell(field)}. {mend}")
    for field in (p.name for p in named if p.default is p.empty and p.name not in values):
        raise SettingsError(f"`{name}` needs {spell(field)} too: {_FIELDS[field].description}.")
    if handler in _REVISABLE and not values.keys() & _REVISABLE[handler]:
        choice = " or ".join(map(spell, _REVISABLE[handler]))
        raise SettingsError(f"There is nothing to revise. Give {choice}.")
    return {
        field: _parsed(spell(field), _SPECIAL.get((handler, field), _FIELDS[field]), value)
        for field, value in values.items()
    }


def _parsed(name: str, domain: Domain, value: Any) -> Any:
    try:
        return domain.parse(value)
    except (ValueError, TypeError, OverflowError):
        raise SettingsError(f"{name} must be {domain.description}, not {quoted(value)}.") from None


def _option(field: str) -> str:
    return {"id": "ID", "beliefs": "ID=STRENGTH", "sources": "--source"}.get(field) or option_name(
        field
    )
