"""What an operation returns, for the history and the report of its change."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Outcome:
    """`summary` is its line in the history. The rest goes into the report."""

    summary: str
    #: For each shocked belief: its `id`, the strength `asked` for, and the one `applied`.
    shocks: list[dict[str, Any]] = field(default_factory=list)
    #: What the reasoners proposed, each with its `verdict`.
    proposals: list[dict[str, Any]] = field(default_factory=list)
    #: The revision that it undoes.
    undoes: int | None = None
    #: What a model proposed, as rows of `Change.links`.
    links: list[dict[str, Any]] = field(default_factory=list)
    #: The ids of the beliefs that were remembered.
    remembered: list[str] = field(default_factory=list)
