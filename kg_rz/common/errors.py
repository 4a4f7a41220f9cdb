"""Every error that kg-rz raises on purpose. Each message gives the cause and how to fix it."""


class KgRzError(Exception):
    """The base of all errors of kg-rz. Its message gives the cause and how to fix it.

    Example:
        >>> try:
        ...     kg_rz.read("missing.csv")
        ... except kg_rz.KgRzError as error:
        ...     print(type(error).__name__)
        InputError
    """


class SettingsError(KgRzError, ValueError):
    """A setting or an option is unknown, or has an impossible value. Also a `ValueError`.

    Example:
        >>> try:
        ...     kg_rz.Settings(baseline=2)
        ... except kg_rz.SettingsError as error:
        ...     print(error)
        `baseline` must be a number from 0 to 1, not 2.
    """


class InputError(KgRzError, ValueError):
    """A file or a table cannot be read, or a file cannot be written. Also a `ValueError`.

    The message names the file, and the line or the row if one is at fault.

    Example:
        >>> try:
        ...     kg_rz.BeliefGraph([{"id": "rain", "credibility": 7}])
        ... except kg_rz.InputError as error:
        ...     print(error)
        beliefs, row 1: the credibility 7 is not between 0 and 1. Write it like 0.8 or 80%.
    """


class RowError(InputError):
    """One row of a table is at fault. `row` counts from 0.

    An importer catches this, and raises an `InputError` that names the row's place in the file.
    """

    def __init__(self, table: str, row: int, problem: str) -> None:
        super().__init__(table, row, problem)
        self.table, self.row, self.problem = table, row, problem

    def __str__(self) -> str:
        return f"{self.table}, row {self.row + 1}: {self.problem}"


class ConvergenceError(KgRzError):
    """Confidence does not settle within `max_steps`. The message names settings with which it does.

    Example:
        >>> try:
        ...     kg_rz.analyze("examples/damp-wall", max_steps=2)
        ... except kg_rz.ConvergenceError as error:
        ...     print(error)
        Confidence still moves by ... It does converge with `max_steps=...`.
    """


class ChangeError(KgRzError):
    """A change, or the undoing of one, is refused. The graph is as it was.

    A load, a dump or a restore also raises this if it would overwrite something without consent.

    Example:
        >>> kb = kg_rz.connect()
        >>> report = kb.load(kg_rz.BeliefGraph([{"id": "rain"}]))
        >>> try:
        ...     kb.add("rain")
        ... except kg_rz.ChangeError as error:
        ...     print(error)
        There is a belief 'rain' already. ...
    """


class DatabaseError(KgRzError):
    """Neo4j cannot be started or reached, or refuses a query.

    Example:
        >>> kb = kg_rz.connect()
        >>> try:
        ...     kb.query("RETURN 1 / 0")
        ... except kg_rz.DatabaseError as error:
        ...     print(error)
        Neo4j ... by zero...
    """


class QueryError(DatabaseError):
    """A query given to `KnowledgeBase.guarded_query` is wrong, not allowed, or over a limit.

    Example:
        >>> kb = kg_rz.connect()
        >>> try:
        ...     kb.guarded_query("UNWIND range(1, 9) AS n RETURN n", rows=5)
        ... except kg_rz.QueryError as error:
        ...     print(error)
        The result has more than 5 rows ...
    """


class StoredGraphError(KgRzError):
    """A graph in the database has no results yet, or is stored in a form that kg-rz cannot use.

    Example:
        >>> kb = kg_rz.connect()
        >>> report = kb.load(kg_rz.BeliefGraph([{"id": "rain"}]), no_run=True)
        >>> try:
        ...     kb.zones()
        ... except kg_rz.StoredGraphError as error:
        ...     print(error)
        The graph ... has no results yet. ...
    """


class NotFoundError(KgRzError, LookupError):
    """A name fits no graph, belief, edge, zone or source, or fits several. Also a `LookupError`.

    Example:
        >>> try:
        ...     kg_rz.analyze("examples/damp-wall").witness("roof")
        ... except kg_rz.NotFoundError as error:
        ...     print(error)
        'roof' fits several beliefs: 'inject', 'old-course', 'paint'. Give an id or a longer piece.
    """


class NoGraphError(NotFoundError):
    """The graph does not exist."""
