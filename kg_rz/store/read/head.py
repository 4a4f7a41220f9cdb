"""The `:BeliefGraph` node: what state a graph is in, and what its last run was."""

from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common.errors import SettingsError, StoredGraphError
from kg_rz.common.fronts import option
from kg_rz.common.settings import NAMES, Settings, parsed
from kg_rz.store.driver.database import Transaction

FORMAT = 1
#: At rest, a graph's results are those of its content, or else missing or older.
READY, STALE = "ready", "stale"
#: In these states a writer is at work or has died, and the graph must not be read.
LOADING, COMMITTING, DROPPING = "loading", "committing", "dropping"


@dataclass(frozen=True)
class Head:
    """The node's properties, which are empty if there is no such node."""

    graph: str
    properties: dict[str, Any]
    exists: bool

    @classmethod
    def read(cls, tx: Transaction) -> Self:
        """Read it, and refuse a format that this version does not know."""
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
        """Changes with every write, also with one that is undone later."""
        return str(self.properties.get("stamp", ""))

    @property
    def revision(self) -> int:
        """Counts the completed changes."""
        return int(self.properties.get("revision", 0))

    @property
    def state(self) -> str:
        return str(self.properties.get("state", STALE))

    @property
    def is_busy(self) -> bool:
        return self.state in (LOADING, COMMITTING, DROPPING)

    @property
    def has_run(self) -> bool:
        return "run_revision" in self.properties

    @property
    def resting_state(self) -> str:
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
