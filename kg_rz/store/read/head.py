"""A graph's *head*: its `:BeliefGraph` node, which holds its state and describes its last run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common.errors import SettingsError, StoredGraphError
from kg_rz.common.fronts import option
from kg_rz.common.settings import NAMES, Settings, parsed
from kg_rz.store.driver.database import Transaction

FORMAT = 1
#: The states with no writer at work. The results are up to date, or else missing or outdated.
READY, STALE = "ready", "stale"
#: In these states a writer is at work or has died, and the graph must not be read.
LOADING, COMMITTING, DROPPING = "loading", "committing", "dropping"
LARGE = 50_000


def is_large(figures: Mapping[str, Any]) -> bool:
    return bool(figures.get("beliefs", 0) + figures.get("edges", 0) >= LARGE)


@dataclass(frozen=True)
class Head:
    """The properties of a graph's head, which are empty if it has none.

    A graph that was written by hand `exists` without a head, as long as it has beliefs.
    """

    graph: str
    properties: dict[str, Any]
    exists: bool

    @classmethod
    def read(cls, tx: Transaction) -> Self:
        """Read the head. Raises StoredGraphError for a format that this version does not know."""
        row = tx.one("head")
        properties = row["head"] or {}
        if (found := properties.get("format", FORMAT)) != FORMAT:
            raise StoredGraphError(
                f"The graph {tx.graph!r} is stored in format {found!r}, and this kg-rz knows "
                f"format {FORMAT}. It was left untouched. Upgrade kg-rz to a newer version."
            )
        return cls(tx.graph, properties, row["found"])

    @property
    def stamp(self) -> str:
        """A random token that changes with every write, even one that is undone later."""
        return str(self.properties.get("stamp", ""))

    @property
    def revision(self) -> int:
        """The number of commits that kg-rz has completed on the graph."""
        return int(self.properties.get("revision", 0))

    @property
    def state(self) -> str:
        return str(self.properties.get("state", STALE))

    @property
    def is_busy(self) -> bool:
        return self.state in (LOADING, COMMITTING, DROPPING)

    @property
    def is_large(self) -> bool:
        """Whether the last run was of so many beliefs and edges that shortcuts are worth taking."""
        return is_large(self.properties)

    @property
    def has_run(self) -> bool:
        return "run_revision" in self.properties

    @property
    def resting_state(self) -> str:
        """The state that the graph returns to when its writer is done."""
        return READY if self.properties.get("run_revision") == self.revision else STALE

    def settings(self, **changes: Any) -> Settings:
        """The settings of the last run, with `changes`."""
        names = [name for name in NAMES if name in self.properties and name not in changes]
        try:
            stored = parsed({name: self.properties[name] for name in names})
        except SettingsError as error:
            raise StoredGraphError(
                f"The graph {self.graph!r} remembers settings that do not fit: {error} "
                f"Give that option too, or start again from {option('defaults')}."
            ) from None
        return Settings(**stored | changes)

    def ran_with(self, chosen: Settings) -> bool:
        """Whether these were the settings of the last run."""
        usual = vars(Settings())
        return all(self.properties.get(n, usual[n]) == value for n, value in vars(chosen).items())
