"""What a request can say. No field is a path or an address, and KnowledgeBase checks the values."""

import dataclasses
import json
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, create_model, model_validator

from kg_rz.common.constants import MOST_SHOWN, POLICIES, SHOWN, STATUSES, STRATEGIES
from kg_rz.common.errors import SettingsError
from kg_rz.common.settings import Settings, default_text
from kg_rz.common.wording import quoted
from kg_rz.web import limits

Rows = Annotated[int, Field(ge=1, le=limits.ROWS)]
Id = Annotated[int, Field(ge=0, le=2**53)]
Edge = Annotated[list[str], Field(min_length=2, max_length=2, description="A source and a target.")]
Strengths = dict[str, float] | list[str]


def _choice(words: tuple[str, ...]) -> Any:
    return Field(json_schema_extra={"enum": list(words)})


def _example(**values: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [values]})


class Asked(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _is_text(cls, values: Any) -> Any:
        """JSON can spell half of a surrogate pair, which UTF-8 and so Neo4j cannot."""
        try:
            json.dumps(values, ensure_ascii=False, default=str).encode()
        except (UnicodeEncodeError, RecursionError):
            raise ValueError("it has broken Unicode, or is nested too deeply") from None
        return values

    def given(self, *without: str) -> dict[str, Any]:
        """The fields that say something, as keyword arguments."""
        values = self.model_dump(exclude_unset=True, exclude=set(without))
        return {name: value for name, value in values.items() if value not in (None, [])}


class Paging(Asked):
    limit: Rows = limits.PAGE
    offset: Id = 0

    def page(self, rows: pd.DataFrame) -> dict[str, Any]:
        """`rows` start at the offset, and have one to spare if there are more."""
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
    where: list[str] = Field([], description="Other properties, like `speaker=Chair`.")

    def given(self, *without: str) -> dict[str, Any]:
        return super().given(*without) | {"where": dict(_pairs(self.where, "where"))}


class History(Paging):
    belief: str | None = None


class Conflicts(History):
    cycles: bool = Field(False, description="The unbalanced cycles instead of the pairs.")


class Explain(Asked):
    belief: str = Field(description="Its id, or a piece of its id or text.", examples=["gutter"])
    limit: Rows = 10
    turns: bool = Field(True, description="Search for what would turn the verdict.")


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


class View(Asked):
    zone: Id | None = None
    around: list[str] = Field([], max_length=limits.CENTRES)
    limit: int = Field(SHOWN, ge=10, le=MOST_SHOWN)


class Report(View):
    format: Literal["html", "svg", "png"] = "html"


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
    reading: Literal["nodes", "statements"] | None = None
    column: list[str] = Field([], description="Which column is what, like `source=Buyer`.")
    map: list[str] = Field([], description="What a label means, like `cites=support`.")
    undirected: bool = False
    yes: bool = Field(False, description="Go on even if that overwrites changes.")

    def given(self, *without: str) -> dict[str, Any]:
        return super().given("yes", *without) | {"confirm": lambda _warning: self.yes}


class Upload(_Read):
    format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False
    origin: str | None = None
    no_run: bool = False
    fresh: bool = False
    forget_rules: bool = False


class Mirror(_Read):
    model_config = _example(label=["Paper"], type=["CONFIRMS", "REFUTES"])
    label: list[str] = Field([], description="Only the nodes with these labels.")
    type: list[str] = Field([], description="Only the relationships of these types.")
    annotate: bool | None = None


class Changed(Asked):
    dry_run: bool = False


class Shock(Changed):
    model_config = _example(beliefs={"gutter": 0.8}, dry_run=True)
    beliefs: Strengths = {}
    source: Strengths = {}
    kappa: float | None = None
    rho: float | None = None
    delta: float | None = None


class _Edit(Changed):
    edge: Edge | None = None
    type: str | None = None


class _Values(_Edit):
    id: str | None = None
    text: str | None = None
    credibility: float | None = None
    authority: float | None = None
    weight: float | None = None


class Add(_Values):
    model_config = _example(id="audit", credibility=0.9, supports=["gutter"], dry_run=True)
    supports: list[str] = []
    contradicts: list[str] = []


class Revise(_Values):
    """A null removes a text, a credibility or an authority."""

    model_config = _example(id="rising", credibility=0.1, dry_run=True)
    was: str | None = None
    source: str | None = None

    def given(self, *without: str) -> dict[str, Any]:
        removable = self.model_fields_set & {"text", "credibility", "authority"}
        return dict.fromkeys(sorted(removable)) | super().given(*without)


class Retract(_Edit):
    model_config = _example(id="gutter", dry_run=True)
    id: str | list[str] | None = None


class Resolve(Changed):
    model_config = _example(strategy="steering", id="rising", dry_run=True)
    strategy: Annotated[str, _choice(STRATEGIES)]
    id: str | None = None
    rivals: int | None = None
    tau: float | None = None
    decay: float | None = None
    over: list[str] = []
    strength: float | None = None


class Calibrate(Changed):
    reset: bool = False


class Reason(Calibrate):
    model_config = _example(reasoner=["closure"], dry_run=True)
    reasoner: list[str] = []
    mix: float | None = None


class Apply(Changed):
    model_config = _example(changes=[{"op": "shock", "id": "gutter"}], dry_run=True)
    changes: list[dict[str, Any]] = Field(min_length=1)


class Undo(Changed):
    model_config = _example(steps=1, dry_run=True)
    steps: int = 1
    revision: int | None = None


def _pairs(texts: list[str], field: str) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts]
    for part in (part for part in parts if not (part[0] and part[1])):
        raise SettingsError(f"`{field}` takes pairs like A=B, not {quoted(''.join(part))}.")
    return [(name, value) for name, _, value in parts]
