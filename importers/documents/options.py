"""What a user can say about a file that its content does not tell."""

import codecs
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, ClassVar, Self

from kg_rz.common.errors import InputError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.graph.rules import Rules
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.statements import PERIOD, TERMS
from kg_rz.graph.values.text import predicate_key

from .finding import File

ROLES = (*BELIEF_COLUMNS, *EDGE_COLUMNS, *TERMS, "negated", *PERIOD, "period", "unit")
#: The values of `reading`: a knowledge graph's beliefs are its nodes, or its statements. The
#: rows of a wide table are records, whose cells are statements.
NODES, STATEMENTS, RECORDS = "nodes", "statements", "records"


@dataclass(frozen=True)
class Options:
    """The options of one command, which hold for all of its files."""

    NAMES: ClassVar = (
        "format",
        "column",
        "map",
        "undirected",
        "encoding",
        "skip_bad",
        "reading",
        "property",
        "entity",
        *Rules.OPTIONS,
    )

    format: str | None = None
    column: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, str] = field(default_factory=dict)
    undirected: bool = False
    encoding: str | None = None
    skip_bad: bool = False
    reading: str | None = None
    rules: Rules = field(default_factory=Rules)
    #: The only properties of nodes, or of Wikidata, to read; and the only entities of Wikidata.
    properties: tuple[str, ...] = ()
    entities: tuple[str, ...] = ()
    #: Whether the user has said that tables hold records. Other files are then read as statements.
    records: bool = False
    #: Whether even a table of triples is to be read as its cells, since it is no graph.
    plain: bool = False
    #: All that `column` gives as the id, since each wide table may have a key of another name.
    keys: tuple[str, ...] = ()
    #: Gives the rules of the graph that the files are for. It may have to ask the database.
    remembered: Callable[[], Rules] = Rules
    shared: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: The files of the command; and by its full path, each that another has included.
    files: Sequence[File] = ()
    included: dict[str, str] = field(default_factory=dict)
    #: The roles in `column` that some table has had a column for; and `property` and `entity`, once
    #: a reader has made use of those.
    used_roles: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Check keyword arguments. `column` and `map` are mappings, or texts like `A=B`.

        `same_as` has to be read already, as `read.options_of` does.
        """
        for name in given.keys() - set(cls.NAMES):
            raise SettingsError(f"There is no option {name!r}. There are: {', '.join(cls.NAMES)}.")
        roles = [_role_first(*pair) for pair in _pairs(given.get("column"), "column")]
        keys = tuple(name for role, name in roles if role == "id")
        labels = dict(_pairs(given.get("map"), "map"))
        Vocabulary(labels)
        if encoding := given.get("encoding"):
            try:
                encoding = codecs.lookup(encoding).name
                "".encode(encoding)
            except LookupError:
                problem = (
                    f"{option('encoding')} {quoted(encoding)} is unknown. Use a name like cp1252."
                )
                raise SettingsError(problem) from None
        undirected, skip_bad = bool(given.get("undirected")), bool(given.get("skip_bad"))
        rules = Rules.of(**{name: given[name] for name in Rules.OPTIONS if name in given})
        properties, entities = (_names(given.get(name)) for name in ("property", "entity"))
        # Rules and properties apply only to statements, so giving one implies that reading.
        reading = str(given.get("reading") or "").lower() or (
            STATEMENTS if rules.need_statements or properties else None
        )
        if reading not in (None, NODES, STATEMENTS, RECORDS):
            raise SettingsError(
                f"{option('reading')} must be {NODES}, {STATEMENTS} or {RECORDS}, not "
                f"{quoted(reading)}."
            )
        records = reading == RECORDS
        return cls(
            given.get("format"),
            dict(roles),
            labels,
            undirected,
            encoding,
            skip_bad,
            STATEMENTS if records else reading,
            rules,
            properties,
            entities,
            records=records,
            keys=keys,
        )

    def ruled(self, names: Iterable[str]) -> set[str]:
        """Those of the predicates that a rule names, in this command or in an earlier one."""
        rules = self.remembered() | self.rules
        ruled = {*rules.single_valued, *chain(*rules.opposite), *rules.predicates}
        keys = set(map(predicate_key, ruled))
        return {name for name in names if predicate_key(name) in keys}

    def require_columns_used(self) -> None:
        """Refuse a `column` that fitted no table, since it is most likely misspelt."""
        for name, given, kinds in (
            ("property", self.properties, "Wikidata and property graphs"),
            ("entity", self.entities, "Wikidata"),
        ):
            if given and name not in self.used_roles:
                raise InputError(
                    f"{option(name)} is for {kinds}, and none of the files is such. Leave it out."
                )
        for role in self.column.keys() - self.used_roles:
            raise InputError(
                f"No table has a column {quoted(self.column[role])} to read as its {role}. "
                f"Check the spelling in {option('column')}, or give the column's number."
            )


def _names(given: str | Iterable[str] | None) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else given or ()
    return tuple(dict.fromkeys(str(name).strip() for name in names))


def _pairs(given: Mapping[Any, Any] | Iterable[str] | None, name: str) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        listed = ((k, v if isinstance(v, list | tuple) else [v]) for k, v in given.items())
        return [(str(key), str(value)) for key, values in listed for value in values]
    pairs = []
    for pair in [given] if isinstance(given, str) else given or []:
        left, _, right = pair.rpartition("=") if name == "map" else pair.partition("=")
        if not (left.strip() and right.strip()):
            example = "cites=support" if name == "map" else "source=Buyer"
            raise SettingsError(f"{option(name)} takes a pair like {example}, not {quoted(pair)}.")
        pairs.append((left.strip(), right.strip()))
    return pairs


def _role_first(left: str, right: str) -> tuple[str, str]:
    for role, name in ((left, right), (right, left)):
        role = "credibility" if role.lower() == "confidence" and name == right else role
        if role.lower() in ROLES:
            return role.lower(), name
    raise SettingsError(
        f"{option('column')} takes ROLE=NAME, and {quoted(left)} is no role. There are: "
        f"{', '.join(ROLES)}."
    )
