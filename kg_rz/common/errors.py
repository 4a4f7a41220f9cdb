"""Every error that kg-rz raises on purpose. Each message gives the cause and the mend."""


class KgRzError(Exception):
    """The base of all errors of kg-rz."""


class SettingsError(KgRzError, ValueError):
    """A setting or an option has an impossible value."""


class InputError(KgRzError, ValueError):
    """A file or a table cannot be read as a graph."""


class RowError(InputError):
    """One row of a table is at fault. A reader restates it with the place in its file."""

    def __init__(self, table: str, row: int, problem: str) -> None:
        super().__init__(table, row, problem)
        self.table, self.row, self.problem = table, row, problem

    def __str__(self) -> str:
        return f"{self.table}, row {self.row + 1}: {self.problem}"


class ConvergenceError(KgRzError):
    """Confidence does not settle with these settings."""


class ChangeError(KgRzError):
    """A change, or the undoing of one, is refused. The graph is as it was."""


class DatabaseError(KgRzError):
    """Neo4j cannot be started or reached, or refuses a statement."""


class QueryError(DatabaseError):
    """A guarded query is wrong, is not allowed, or passes a limit."""


class StoredGraphError(KgRzError):
    """What the database holds for a graph is missing or makes no sense."""


class NotFoundError(KgRzError, LookupError):
    """No graph, belief or zone answers to a name, or several do."""
