"""The rules by which statements contradict each other, as a user states them."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from kg_rz.common import short_files
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import FLAG, NOT_NEGATIVE, Domain
from kg_rz.common.settings import checked_option
from kg_rz.common.yaml_file import Entry
from kg_rz.graph.predicate_rules import EVERY, read_settings

__all__ = ["EVERY", "MatchFile", "Rules"]


def _margin(value: Any) -> str:
    text = str(value).strip()
    return f"{NOT_NEGATIVE.parse(text.removesuffix('%')):.15g}{'%' * text.endswith('%')}"


_MARGIN = Domain("a number from 0 up, or a percentage like 2%", _margin)
_IN_A_FILE = ("single_valued", "opposite", "tolerance", "predicates", "hierarchy")


@dataclass(frozen=True)
class MatchFile:
    """A table of ids that name the same entity, as it was read: the cells under each heading."""

    path: str
    cells: dict[str, list[str]]


@dataclass(frozen=True)
class Rules:
    """The user's rules for finding contradictions. `a | b` combines two sets of them.

    - `single_valued`: predicates that allow a subject only one value.
    - `opposite`: pairs of predicates, or of classes, that exclude each other.
    - `tolerance`: for a predicate, or `*` for all, how far two numbers may differ and still agree.
    - `predicates`: for a predicate, or `*` for all, fields of `PredicateRules`.
    - `hierarchy`: predicates that put their subject within their object, as a town in its region.
    - `exact`: whether values are compared only as they are written. None if that was not said.
    - `keys`: the columns that have named the entities of wide tables, for later loads to use too.
    - `same_as`: tables of matching ids. A stored graph keeps them apart from its other rules.
    """

    OPTIONS: ClassVar = ("single_valued", "opposite", "rules", "exact", "same_as")

    single_valued: tuple[str, ...] = ()
    opposite: tuple[tuple[str, str], ...] = ()
    tolerance: dict[str, str] = field(default_factory=dict)
    predicates: dict[str, dict[str, Any]] = field(default_factory=dict)
    hierarchy: tuple[str, ...] = ()
    exact: bool | None = None
    keys: tuple[str, ...] = ()
    same_as: tuple[MatchFile, ...] = field(default=(), repr=False)

    @classmethod
    def of(
        cls,
        single_valued: Any = (),
        opposite: Any = (),
        rules: Any = None,
        exact: Any = None,
        same_as: Iterable[MatchFile] = (),
    ) -> "Rules":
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
        given = cls(
            _names(names),
            tuple((one, other) for one, other in map(_names, pairs)),
            exact=None if exact is None else checked_option("exact", FLAG, exact),
            same_as=tuple(same_as),
        )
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
        top = Entry.parse(path, data).mapping(_IN_A_FILE)
        names, hierarchy = (
            _names(entry.text() for entry in top[key].items()) if key in top else ()
            for key in ("single_valued", "hierarchy")
        )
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
        by_predicate = top["predicates"].mapping() if "predicates" in top else {}
        settings = {name: read_settings(entry) for name, entry in by_predicate.items()}
        return cls(names, tuple(pairs), margins, settings, hierarchy)

    @classmethod
    def from_json(cls, text: str | None) -> Self:
        stored = json.loads(text or "{}")
        return cls(
            tuple(stored.get("single_valued", ())),
            tuple(map(tuple, stored.get("opposite", ()))),
            stored.get("tolerance", {}),
            stored.get("predicates", {}),
            tuple(stored.get("hierarchy", ())),
            stored.get("exact"),
            tuple(stored.get("keys", ())),
        )

    def to_json(self) -> str | None:
        """The rules as JSON text, without `same_as`; or None if there are none."""
        always = ("single_valued", "opposite", "tolerance")
        kept = {k: v for k, v in vars(self).items() if k != "same_as" and (v or k in always)}
        return json.dumps(kept, ensure_ascii=False) if any(kept.values()) else None

    @property
    def find_conflicts(self) -> bool:
        """Whether any of the rules sets statements against each other."""
        return bool(self.single_valued or self.opposite)

    @property
    def need_statements(self) -> bool:
        """Whether the user has stated a rule that only statements can follow."""
        return self.find_conflicts or bool(self.tolerance or self.predicates or self.same_as)

    def __bool__(self) -> bool:
        return self != Rules()

    def __or__(self, later: "Rules") -> "Rules":
        pairs = {frozenset(pair): pair for pair in (*self.opposite, *later.opposite)}
        return Rules(
            _names([*self.single_valued, *later.single_valued]),
            tuple(pairs.values()),
            self.tolerance | later.tolerance,
            {
                name: self.predicates.get(name, {}) | later.predicates.get(name, {})
                for name in self.predicates | later.predicates
            },
            _names([*self.hierarchy, *later.hierarchy]),
            self.exact if later.exact is None else later.exact,
            _names([*self.keys, *later.keys]),
            tuple({file.path: file for file in (*self.same_as, *later.same_as)}.values()),
        )


def _names(given: Iterable[Any]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(name).strip() for name in given))
