"""KnowledgeBase: each operation on a stored graph, once. The fronts are thin layers over this."""

import dataclasses
import os
import re
from collections.abc import Callable, Iterable, Mapping
from importlib.resources import files as package_files
from typing import TYPE_CHECKING, Any, Self, TypeVar

import pandas as pd

from kg_rz import files, mirroring, ratings
from kg_rz.address import Address, environment
from kg_rz.errors import NotFoundError, SettingsError, StoredGraphError
from kg_rz.loading import LoadReport, carry_out
from kg_rz.phrases import quoted, some
from kg_rz.progress import log
from kg_rz.rules import Rules
from kg_rz.running import Run
from kg_rz.settings import Settings, parsed
from kg_rz.sync import answers, links
from kg_rz.sync.database import Database, Transaction
from kg_rz.sync.head import READY, Head
from kg_rz.sync.writer import Changes, read_whole, writing

if TYPE_CHECKING:
    import neo4j

    from kg_rz.result import Result

_T = TypeVar("_T")
_GRAPH_NAME = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}")


def connect(
    graph: str | None = None,
    *,
    driver: "neo4j.Driver | None" = None,
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | os.PathLike[str] | None = None,
) -> "KnowledgeBase":
    """Open a graph, by default `KG_RZ_GRAPH` or else `default`.

    The database is that of `driver` (a Neo4j driver or a py2neo `Graph`, which stays yours to
    close), of `uri`, of `env_file`, or of the `NEO4J_*` variables. With none of these it is the
    managed one, started on demand.
    """
    login = {"username": username, "password": password, "database": database}

    def open_database(name: str) -> Database:
        if (profile := getattr(getattr(driver, "service", None), "profile", None)) is not None:
            # A py2neo Graph only says where to connect. Our data goes by the official driver.
            scheme = "bolt" + ("" if not profile.secure else "+s" if profile.verify else "+ssc")
            port = profile.port_number if profile.protocol == "bolt" else 7687
            where = Address(f"{scheme}://{profile.host}:{port}", profile.user, profile.password)
            return Database.open(
                dataclasses.replace(where, database=database or getattr(driver, "name", None)), name
            )
        if driver is not None:
            return Database(driver, database, name)
        address = Address(uri) if uri else locate(env_file)
        given: dict[str, Any] = {key: value for key, value in login.items() if value is not None}
        return Database.open(dataclasses.replace(address, **given), name)

    return KnowledgeBase(graph, open_database).open()


def on_demand(graph: str, env_file: str | None) -> "KnowledgeBase":
    """Like `connect`, but the database is not opened, or started, until it is needed."""
    return KnowledgeBase(graph, lambda name: Database.open(locate(env_file), name))


def locate(env_file: str | os.PathLike[str] | None) -> Address:
    """The database that the variables name, or else the managed one, started."""
    if address := Address.of(environment(env_file)):
        return address
    from kg_rz.localdb import ManagedDatabase

    return ManagedDatabase().start()


class KnowledgeBase:
    """One graph in Neo4j, with a method for each command. Get one from `connect`."""

    def __init__(self, graph: str | None, open_database: Callable[[str], Database]) -> None:
        self.graph = (os.environ.get("KG_RZ_GRAPH") or "default") if graph is None else graph
        _require_name("A graph's name", self.graph)
        self._open_database = open_database
        self._opened: Database | None = None

    @property
    def _database(self) -> Database:
        """Opened at first use, so that a wrong call is refused before a server is started."""
        self._opened = self._opened or self._open_database(self.graph)
        return self._opened

    @property
    def browser(self) -> str | None:
        """The address of Neo4j Browser, where it is known."""
        return self._database.address.browser if self._database.address else None

    def open(self) -> Self:
        """Connect now, and so find out whether that works."""
        self._database  # noqa: B018
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection. The managed database goes on running."""
        if self._opened:
            self._opened.close()
        self._opened = None

    def demo(self) -> LoadReport:
        """Load and run the example: why is the bedroom wall damp?"""
        folder = package_files("kg_rz.examples").joinpath("damp-wall")
        tables = (str(folder.joinpath(name)) for name in ("beliefs.csv", "edges.csv"))
        return self.load(*tables, settings=Settings())

    def load(
        self,
        *sources: files.Source,
        settings: Settings | None = None,
        no_run: bool = False,
        origin: str | None = None,
        fresh: bool = False,
        forget_rules: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Load files or graphs, and run. If either fails, nothing is changed.

        A file that was loaded before replaces what came from it. `origin` names the one that a
        single source replaces or is to be known as. `options` are those of `read` and of `run`.
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        if no_run and (settings or changes or fresh):
            raise SettingsError(
                "--no-run leaves settings unused. Give them to `kg-rz run` instead."
            )
        found = files.gather(sources, **reading)
        if origin is not None:
            _require_name("--origin", origin)
            if len(found.graphs) > 1:
                raise SettingsError("--origin names one file. Load the files one at a time.")

        with writing(self._database) as writer:
            run = None if no_run else Run(writer.head, choose(writer.head), fresh)
            return carry_out(writer, found, run, origin=origin, forget_rules=forget_rules)

    def mirror(
        self,
        label: str | Iterable[str] = (),
        type: str | Iterable[str] = (),
        *,
        query: str | None = None,
        annotate: bool | None = None,
        settings: Settings | None = None,
        **options: Any,
    ) -> LoadReport:
        """Load a graph that is in the database already: by labels and types, or by a query.

        With neither, the last mirror is repeated. Your nodes stay untouched, unless `annotate`
        writes `rz_confidence`, `rz_zone` and `rz_accepted` on them. `options` are those of `load`.
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        with writing(self._database) as writer:
            selection = mirroring.selection(writer.head, label, type, query, reading)
            found, remembered = mirroring.read(writer, selection, reading, annotate)
            run = Run(writer.head, choose(writer.head))
            return carry_out(writer, found, run, origin=mirroring.ORIGIN, mirror=remembered)

    def run(
        self,
        settings: Settings | None = None,
        *,
        fresh: bool = False,
        forget_rules: bool = False,
        **changes: Any,
    ) -> "Result":
        """Compute confidence and zones, and write back what changed.

        Without `settings`, those of the graph's last run hold. `changes` are single settings, or
        further rules. `fresh` ignores the last run's zones, and so gives what `analyze` gives.
        """
        rules = Rules.of(**{name: changes.pop(name) for name in Rules.OPTIONS if name in changes})
        choose = self._settings_from(settings, changes)
        with writing(self._database) as writer:
            run = Run(self._require(writer.head), choose(writer.head), fresh)
            if rules or forget_rules:
                carry_out(writer, files.Gathered(rules=rules), run, forget_rules=forget_rules)
                return run.result
            writer.commit(run.write)
        return run.reported()

    def calibrate(self, reset: bool = False) -> pd.DataFrame:
        """Learn from agreement which sources to trust, now and in later runs. Returns `sources`.

        Stated credibilities stay as they are. `reset` goes back to those alone.
        """
        if self.sources(limit=1).empty:
            raise NotFoundError(
                f"The graph {self.graph!r} has no sources. Load statements that say who made them."
            )
        return self.run(calibrate=not reset).sources

    def sources(
        self, set: Mapping[str, Any] | files.File | None = None, *, limit: int | None = None
    ) -> pd.DataFrame:
        """The sources, most credible first, with their statements and the share accepted.

        `set` first rates some and runs: a mapping, where None takes a rating back, or a table.
        """
        if set is not None:
            with writing(self._database) as writer:
                run = Run(self._require(writer.head), writer.head.settings())
                known = self._database.read(lambda tx: answers.sources(tx, None))["id"].tolist()
                rated = ratings.checked(set, known)

                def work(tx: Transaction) -> Changes | None:
                    links.rate_sources(tx, rated)
                    return run.write(tx, changed=True)

                writer.commit(work)
            run.reported()

        def listed(tx: Transaction, head: Head) -> pd.DataFrame:
            self._require(head)
            return answers.sources(tx, limit)

        return read_whole(self._database, listed)

    def zones(self, limit: int | None = None) -> pd.DataFrame:
        """The atlas, best first."""
        return self._answer(lambda tx, _head: answers.zones(tx, limit))

    def beliefs(
        self,
        containing: str | None = None,
        *,
        status: str | Iterable[str] = (),
        accepted: bool = False,
        zone: int | None = None,
        side: int | None = None,
        where: Mapping[str, Any] | None = None,
        limit: int | None = None,
    ) -> pd.DataFrame:
        """The beliefs, most confident first. `containing` is a piece of their id or text.

        `where` has values for other properties, like `{"speaker": "Chair"}`, in any letter case.
        """
        statuses = answers.statuses(status, accepted)
        return self._answer(
            lambda tx, _head: answers.beliefs(
                tx, containing, statuses, zone, side, where or {}, limit
            )
        )

    def conflicts(
        self, belief: str | None = None, *, cycles: bool = False, limit: int | None = None
    ) -> pd.DataFrame:
        """The pairs that contradict each other: all, or those of one belief.

        With `cycles`, instead the unbalanced cycles that keep confident beliefs out of the zones.
        """

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            name = None if belief is None else answers.find_belief(tx, belief)
            if not cycles:
                return answers.conflicts(tx, name, limit)
            found = Run(head, head.settings()).recall(tx).cycles(None if name else limit)
            if name is None:
                return found
            return found[found["cycle"].map(lambda ids: name in ids).astype(bool)][:limit]

        return self._answer(work).reset_index(drop=True)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        write: bool = False,
        **more: Any,
    ) -> pd.DataFrame:
        """The rows of a Cypher query, or of one of the named ones. `$graph` is filled in.

        The query can only read, unless `write` is set. After a write, `run` again.
        """
        values = {"graph": self.graph, **(parameters or {}), **more}
        text = answers.query_text(cypher)
        if write:
            self._database.read(Head.read)
            return self._database.write(lambda tx: answers.query(tx, text, values))

        def work(tx: Transaction, head: Head) -> tuple[pd.DataFrame, Head]:
            return answers.query(tx, text, values), head

        rows, head = read_whole(self._database, work)
        if head.has_run:
            self._warn_if_stale(head)
        return rows

    @staticmethod
    def cypher(name: str) -> str:
        """The text of a named query."""
        return answers.query_text(name)

    def graphs(self) -> pd.DataFrame:
        """Every graph in the database. `edges` and `zones` are those of its last run."""
        return self._database.read(answers.graphs)

    def figures(self) -> dict[str, Any]:
        """What the graph's node holds: its state, and the settings and figures of its last run."""
        return read_whole(self._database, lambda _tx, head: self._require(head).properties)

    def drop(self) -> None:
        """Delete the graph, with its results. Nothing else in the database is touched."""
        with writing(self._database) as writer:
            self._require(writer.head)
            writer.drop()

    def _settings_from(
        self, settings: Settings | None, changes: dict[str, Any]
    ) -> Callable[[Head], Settings]:
        """Check the settings now, and say how to complete them once the graph is locked."""
        changes = parsed(changes)
        if settings is None and len(changes.keys() & {"tau", "tau_keep"}) == 1:
            self._database.read(Head.read).settings(**changes)  # the graph remembers the other
            return lambda head: head.settings(**changes)
        checked = (settings or Settings()).replace(**changes)
        return lambda head: checked if settings else head.settings(**changes)

    def _answer(self, work: Callable[[Transaction, Head], _T]) -> _T:
        def checked(tx: Transaction, head: Head) -> tuple[_T, Head]:
            if not self._require(head).has_run:
                raise StoredGraphError(
                    f"The graph {self.graph!r} has no results yet. Compute them with `kg-rz run`."
                )
            return work(tx, head), head

        answer, head = read_whole(self._database, checked)
        self._warn_if_stale(head)
        return answer

    def _warn_if_stale(self, head: Head) -> None:
        if head.state != READY:
            log.warning("These results are older than the last load. Renew them with `kg-rz run`.")

    def _require(self, head: Head) -> Head:
        if head.exists:
            return head
        others = self.graphs()["name"].tolist()
        choice = f", or choose with --graph from {some(others, 10)}" if others else ""
        raise NotFoundError(
            f"There is no graph {self.graph!r}. Make it with `kg-rz load FILE`{choice}."
        )


def _require_name(what: str, name: str) -> None:
    if not (isinstance(name, str) and name.strip() and _GRAPH_NAME.fullmatch(name)):
        raise SettingsError(f"{what} is text of 1 to 200 printable characters, not {quoted(name)}.")
