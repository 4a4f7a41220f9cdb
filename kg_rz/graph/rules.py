"""The rules by which statements contradict each other, as a user states them."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar, Self

from kg_rz.common import short_files
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import NOT_NEGATIVE, Domain
from kg_rz.common.yaml_file import Entry

EVERY = "*"


def _margin(value: Any) -> str:
    text = str(value).strip()
    return f"{NOT_NEGATIVE.parse(text.removesuffix('%')):.15g}{'%' * text.endswith('%')}"


_MARGIN = Domain("a number from 0 up, or a percentage like 2%", _margin)


@dataclass(frozen=True)
class Rules:
    """The user's rules for finding contradictions. `a | b` combines two sets of them.

    - `single_valued`: predicates that allow a subject only one value.
    - `opposite`: pairs of predicates, or of classes, that exclude each other.
    - `tolerance`: for a predicate, or `*` for all, how far two numbers may differ and still agree.
    """

    OPTIONS: ClassVar = ("single_valued", "opposite", "rules")

    single_valued: tuple[str, ...] = ()
    opposite: tuple[tuple[str, str], ...] = ()
    tolerance: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, single_valued: Any = (), opposite: Any = (), rules: Any = None) -> "Rules":
        """Build rules from a command's options. `rules` is a YAML file's path, or its bytes."""
        names = [single_valued] if isinstance(single_valued, str) else list(single_valued or ())
        pairs = list(opposite.items() if isinstance(opposite, Mapping) else opposite or ())
        if len(pairs) == 2 and not any(isinstance(pair, list | tuple) for pair in pairs):
            pairs = [pairs]
        for pair in pairs:
            if not isinstance(pair, list | tuple) or len(set(map(str, pair))) != 2:
                raise SettingsError(
                    f"{option('opposite')} takes two different names, like activates inhibits, "
                    f"not {pair!r}."
                )
        given = cls(_names(names), tuple((one, other) for one, other in map(_names, pairs)))
        return (cls() if rules is None else cls._read(rules)) | given

    @classmethod
    def _read(cls, file: str | os.PathLike[str] | bytes) -> Self:
        if isinstance(file, bytes):
            path, data = "rules", short_files.checked("rules", file, "Send data as a `file`.")
        else:
            path, data = (
                str(file),
                short_files.read(file, f"Check the path after {option('rules')}."),
            )
        top = Entry.parse(path, data).mapping(["single_valued", "opposite", "tolerance"])
        names = [e.text() for e in top["single_valued"].items()] if "single_valued" in top else []
        pairs = []
        if opposite := top.get("opposite"):
            listed = opposite.items()
            for entry in listed if any(len(e.items()) > 1 for e in listed) else [opposite]:
                if len(pair := _names(item.text() for item in entry.items())) != 2:
                    raise entry.error("an opposite is two different names. Write it like [a, b].")
                pairs.append((pair[0], pair[1]))
        margins = {}
        if tolerance := top.get("tolerance"):
            entries = tolerance.mapping() if tolerance.is_mapping else {EVERY: tolerance}
            margins = {name: entry.value(_MARGIN) for name, entry in entries.items()}
        return cls(_names(names), tuple(pairs), margins)

    @classmethod
    def from_json(cls, text: str | None) -> Self:
        stored = json.loads(text or "{}")
        pairs = tuple(map(tuple, stored.get("opposite", ())))
        return cls(tuple(stored.get("single_valued", ())), pairs, stored.get("tolerance", {}))

    def to_json(self) -> str | None:
        """The rules as JSON text, or None if there are none."""
        return json.dumps(asdict(self), ensure_ascii=False) if self else None

    def __bool__(self) -> bool:
        return bool(self.single_valued or self.opposite or self.tolerance)

    def __or__(self, later: "Rules") -> "Rules":
        pairs = {frozenset(pair): pair for pair in (*self.opposite, *later.opposite)}
        names = _names([*self.single_valued, *later.single_valued])
        return Rules(names, tuple(pairs.values()), self.tolerance | later.tolerance)


def _names(given: Iterable[Any]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(name).strip() for name in given))
