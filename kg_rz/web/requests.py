"""The models of requests. No field is a file path or a URL. KnowledgeBase checks the values."""

import dataclasses
import json
from typing import Annotated, Any, ClassVar, Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, create_model, model_validator

from kg_rz.common import changes
from kg_rz.common.changes import Kind
from kg_rz.common.constants import (
    BELIEF_ORDERS,
    BROWSED,
    LAYOUTS,
    MOST_SHOWN,
    NEIGHBOURS,
    POLICIES,
    RECALLED,
    SHOWN,
    STATUSES,
    VERDICTS,
)
from kg_rz.common.errors import SettingsError
from kg_rz.common.output_formats import REPORTS, TABLES
from kg_rz.common.settings import Settings, default_text
from kg_rz.common.wording import quoted
from kg_rz.web import limits

Rows = Annotated[int, Field(ge=1, le=limits.ROWS)]
Id = Annotated[int, Field(ge=0, le=2**53)]


def _choice(words: tuple[str, ...]) -> Any:
    return Field(json_schema_extra={"enum": list(words)})


def _example(**values: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [values]})


class Asked(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _is_text(cls, values: Any) -> Any:
        """Refuse a lone surrogate, which JSON can express but UTF-8, and so Neo4j, cannot."""
        try:
            json.dumps(values, ensure_ascii=False, default=str).encode()
        except (UnicodeEncodeError, RecursionError):
            raise ValueError("it has broken Unicode, or is nested too deeply") from None
        return values

    def given(self, *without: str) -> dict[str, Any]:
        """The fields that the request set to a value, as keyword arguments."""
        values = self.model_dump(exclude_unset=True, exclude=set(without))
        return {name: value for name, value in values.items() if value not in (None, [])}


class Paging(Asked):
    limit: Rows = limits.PAGE
    offset: Id = 0

    def page(self, rows: pd.DataFrame) -> dict[str, Any]:
        """The response for one page. `rows` start at the offset; one extra means more follow."""
        following = self.offset + self.limit if len(rows) > self.limit else None
        return {
            "items": rows[: self.limit],
            "offset": self.offset,
            "limit": self.limit,
            "next": following,
        }


class Beliefs(Paging):
    containing: str | None = Field(None, description="A piece of the id or the text.")
    status: list[Annotated[str, _choice(STATUSES)]] = []
    accepted: bool = False
    zone: Id | None = None
    side: Annotated[int, Field(ge=0, le=1)] | None = None
    sort: Annotated[str, _choice(BELIEF_ORDERS)] = "confidence"
    where: list[str] = Field([], description="Other properties, like `speaker=Chair`.")

    def given(self, *without: str) -> dict[str, Any]:
        return super().given(*without) | {"where": dict(_pairs(self.where, "where"))}


class Browse(Paging):
    table: Annotated[str, _choice(BROWSED)] = Field(examples=["beliefs"])
    search: str = Field("", max_length=500, description="Words that a row must all contain.")
    where: list[str] = Field([], description="The value of a column, like `verdict=tied`.")
    sort: str | None = Field(None, description="Any column.")
    descending: bool = False

    def given(self, *without: str) -> dict[str, Any]:
        where = dict(_pairs(self.where, "where"))
        return super().given(*without) | {"where": where, "limit": self.limit}


class Values(Paging):
    subject: str | None = Field(None, description="Its id or name, or a piece of one.")
    predicate: str | None = None
    verdict: list[Annotated[str, _choice(VERDICTS)]] = []
    wide: bool = Field(False, description="One record for each subject.")
    format: Annotated[str, _choice(tuple(TABLES))] | None = Field(
        None, description="Download all rows as a file, in place of a page."
    )


class Review(Paging):
    format: Annotated[str, _choice(tuple(TABLES))] | None = Field(
        None, description="Download the page as a sheet to fill in, for `confirm`."
    )


class History(Paging):
    belief: str | None = None


class Conflicts(History):
    cycles: bool = Field(False, description="The unbalanced cycles instead of the pairs.")


class Explain(Asked):
    belief: str = Field(description="Its id, or a piece of its id or text.", examples=["gutter"])
    limit: Rows = 10
    turns: bool = Field(True, description="Search for what would turn the verdict.")


class Recall(Asked):
    about: str = Field(max_length=500, description="A name, or some words.", examples=["gutter"])
    limit: Rows = RECALLED


class Infer(Asked):
    premise: list[str] = Field(description="A belief to assume.", examples=[["overflow"]])
    policy: Annotated[str, _choice(POLICIES)] = POLICIES[0]
    zone: Id | None = None
    limit: Rows = limits.PAGE


class Cypher(Asked):
    model_config = _example(cypher="zone_members", parameters={"zone": 1})
    cypher: str = Field(description="Cypher, or the name of a query. `$graph` is filled in.")
    parameters: dict[str, Any] | None = None
    seconds: float = Field(limits.QUERY_SECONDS, ge=1, le=limits.QUERY_SECONDS)


class Export(Asked):
    format: str = "json"
    zone: Id | None = None
    accepted: bool = False
    status: list[Annotated[str, _choice(STATUSES)]] = []


class View(Asked):
    zone: Id | None = None
    around: list[str] = Field([], max_length=limits.CENTRES)
    limit: int = Field(SHOWN, ge=10, le=MOST_SHOWN)
    layout: Annotated[str, _choice(LAYOUTS)] = LAYOUTS[0]


class Report(View):
    format: Annotated[str, _choice(tuple(REPORTS))] = "html"


class Scene(View):
    model_config = _example(theta=0.3)
    theta: float | str | None = None
    changes: list[dict[str, Any]] = Field([], description="As for `apply`.")


def _setting(field: "dataclasses.Field[Any]") -> Any:
    purpose = f"{field.metadata['help']} It is {field.metadata['domain'].description}"
    kind: Any = field.type
    described = Field(None, description=f"{purpose}; at first {default_text(field)}.")
    return (int | str if field.name == "top" else kind) | None, described


_Settings: type[Asked] = create_model(
    "Settings",
    __base__=Asked,
    **{field.name: _setting(field) for field in dataclasses.fields(Settings)},
)


class _Computed(_Settings):  # type: ignore[valid-type,misc]
    defaults: bool = Field(
        False, description="Start from the default settings, not the last run's."
    )
    single_valued: list[str] = Field([], description="Predicates with one true value, or `*`.")
    opposite: list[str] = Field([], description="Two that exclude each other, like `likes=hates`.")
    exact: bool | None = Field(None, description="Compare values as written, not by meaning.")

    def given(self, *without: str) -> dict[str, Any]:
        values: dict[str, Any] = super().given("defaults", *without)
        if self.opposite:
            values["opposite"] = _pairs(self.opposite, "opposite")
        return values | {"settings": Settings() if self.defaults else None}


class Run(_Computed):
    model_config = _example(theta="neutral")
    fresh: bool = False
    forget_rules: bool = False


class _Read(_Computed):
    reading: Literal["nodes", "statements", "records"] | None = None
    column: list[str] = Field([], description="Which column is what, like `source=Buyer`.")
    map: list[str] = Field([], description="What a label means, like `cites=support`.")
    property: list[str] = Field([], description="The only properties to read as statements.")
    undirected: bool = False
    yes: bool = Field(False, description="Go on even if that overwrites changes.")

    def given(self, *without: str) -> dict[str, Any]:
        return super().given("yes", *without) | {"confirm": lambda _warning: self.yes}


class Upload(_Read):
    format: str | None = None
    entity: list[str] = Field([], description="The only entities of Wikidata to read.")
    encoding: str | None = None
    skip_bad: bool = False
    origin: str | None = None
    no_run: bool = False
    dry_run: bool = Field(False, description="Only report how the files are read.")
    fresh: bool = False
    forget_rules: bool = False


class Mirror(_Read):
    model_config = _example(label=["Paper"], type=["CONFIRMS", "REFUTES"])
    label: list[str] = Field([], description="Only the nodes with these labels.")
    type: list[str] = Field([], description="Only the relationships of these types.")
    source_path: str | None = Field(None, description="From a node to its documents: `A/B`.")
    annotate: bool | None = None


class Changed(Asked):
    dry_run: bool = False
    #: The fields in which a null removes a value. In any other, a null is ignored.
    removable: ClassVar[frozenset[str]] = frozenset()

    def given(self, *without: str) -> dict[str, Any]:
        nulls = dict.fromkeys(sorted(self.model_fields_set & self.removable))
        return nulls | super().given(*without)


_TYPES: dict[Kind, Any] = {
    Kind.NAME: str,
    Kind.NAMES: str | list[str],
    Kind.TEXT: str,
    Kind.EDGE: Annotated[list[str], Field(min_length=2, max_length=2)],
    Kind.EDGE_TYPE: str,
    Kind.STRENGTHS: dict[str, float] | list[str],
    Kind.TABLE: list[dict[str, str | int | float | None]],
    Kind.NUMBER: float,
    Kind.NUMBER_OR_NONE: float,
    Kind.COUNT: int,
    Kind.FLAG: bool,
    Kind.SWITCH: bool,
}


def _declared(field: changes.Field) -> Any:
    if field.choices:
        return Annotated[str, _choice(field.choices)], Field(description=field.help)
    default = "" if field.default is None else f" By default {field.default}."
    described = field.help + default + " A null removes it." * field.removable
    kind = str | int | float if field.name == "object" else _TYPES[field.kind]
    return kind | None, Field(None, description=described)


def body_of(change: changes.Declaration) -> type[Changed]:
    """The model for a declared change, named like it: `Shock` for `shock`."""

    class Base(Changed):
        model_config = _example(**change.example, dry_run=True)
        removable = frozenset(field.name for field in change.fields if field.removable)

    fields = {field.name: _declared(field) for field in change.fields}
    return create_model(change.name.title(), __base__=Base, **fields)


class Apply(Changed):
    model_config = _example(changes=[{"op": "shock", "id": "gutter"}], dry_run=True)
    changes: list[dict[str, Any]] = Field(min_length=1)


class Link(Changed):
    model_config = _example(dry_run=True)
    neighbours: int = Field(NEIGHBOURS, ge=1, le=100, description="Similar texts to judge.")


def _pairs(texts: list[str], field: str) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts]
    for part in (part for part in parts if not (part[0] and part[1])):
        raise SettingsError(f"`{field}` takes pairs like A=B, not {quoted(''.join(part))}.")
    return [(name, value) for name, _, value in parts]
