"""What the service answers, for the OpenAPI file. An answer may have further fields."""

from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

_Row = TypeVar("_Row")
Table = list[dict[str, Any]]


class _Open(BaseModel):
    model_config = ConfigDict(extra="allow")


class Answer(_Open):
    warnings: list[str]


class Page(Answer, Generic[_Row]):
    items: list[_Row]
    offset: int
    limit: int
    next: int | None = Field(description="The offset of the next page, if there is one.")


class Graph(_Open):
    name: str
    state: str
    beliefs: int
    edges: int | None
    zones: int | None
    revision: int
    files: list[str]


class Survey(Answer):
    tools: list[str]
    labels: Table
    types: Table
    options: dict[str, Any]
    command: str | None


class Zone(_Open):
    id: int
    rank: int
    size: int
    score: float
    mean_confidence: float
    min_confidence: float
    contradiction_cut: float
    support_loss: float
    overlap: float
    name: str | None


class _Judged(_Open):
    id: str
    text: str | None
    confidence: float | None
    status: str | None


class Belief(_Judged):
    credibility: float | None
    accepted: bool
    zone: int | None
    side: int | None
    dispute: float | None


class Conflict(_Judged):
    rival_id: str
    rival_text: str | None
    rival_confidence: float | None
    rival_status: str | None
    weight: float
    rule: str | None


class Cycle(_Judged):
    cycle: list[str]
    signs: list[int]


class Source(_Open):
    id: str
    credibility: float
    stated: bool
    statements: int
    accepted: float | None
    accuracy: float | None
    accuracy_low: float | None
    accuracy_high: float | None
    checked: int
    checked_right: int
    copies: str | None
    likeness: float | None
    independence: float | None


class Value(_Open):
    subject: str
    predicate: str | None = Field(None, description="In a wide record, each is a field instead.")
    object: str | None = None
    probability: float | None = None
    sources: list[str] | None = None
    verdict: str | None = None
    runner_up: str | None = None
    runner_up_probability: float | None = None
    valid_from: str | None = None
    valid_to: str | None = None
    subject_name: str | None = Field(None, description="Only where ids like Q42 have names.")
    object_name: str | None = None
    runner_up_name: str | None = None


class Doubt(Value):
    doubt: float
    settles: float


class Entry(_Open):
    revision: int
    at: str
    kind: str
    summary: str
    undone_by: int | None
    overwritten_by: int | None


class NamedQuery(_Open):
    name: str
    parameters: list[str]
    description: str


class Browsed(Answer):
    items: Table
    matching: int
    total: int
    choices: dict[str, Table]


class Step(_Open):
    label: str
    done: int
    total: int | None


class Rows(Answer):
    columns: list[str]
    items: Table


class Explanation(Answer, _Judged):
    accepted: bool
    reasons: list[str]
    dispute: float
    outweighed: bool
    objections: Table
    clashes: Table
    semantics: str
    range: list[float] | None
    apportioning: str | None
    prior_share: float
    spellings: Table
    testimony: Table
    swing: list[str]
    contributions: Table
    causes: Table
    rivals: Table
    zones: Table
    witness: list[str]
    turns: Table
    proposed: Table


class Inference(Answer):
    outcome: str
    follows: Table
    ruled_out: Table
    plausible: Table
    implausible: Table
    counts: dict[str, int]


class Change(Answer):
    summary: str
    revision: int | None = Field(description="That it has or would have. Null if nothing changes.")
    dry_run: bool
    settled: int
    shifts: Table
    accepted: list[str]
    dropped: list[str]
    zones: Table
    links: Table
    remembered: Table
    counts: dict[str, int] = Field(description="The full length of each list.")
    notes: list[str]


class Recalled(_Judged):
    accepted: bool
    sources: list[str]
    time: str | None
    rivals: Table


class Recall(Answer):
    items: list[Recalled]


class Run(Answer):
    beliefs: int
    edges: int
    zones: int
    threshold: float
    settings: dict[str, Any]


class Load(Answer):
    files: Table
    skipped: Table
    comparisons: Table
    suggested: list[str]
    dry_run: bool
    notes: list[str]
    run: dict[str, Any] | None


class Scene(Answer):
    caption: str
    beliefs: Table
    edges: Table
    zones: Table
