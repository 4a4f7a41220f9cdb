"""The operations that fill a graph, compute its results, and delete it."""

from collections.abc import Callable, Iterable
from importlib.resources import files as package_files
from typing import TYPE_CHECKING, Any, cast

from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.settings import Settings, parsed
from kg_rz.graph.rules import Rules
from kg_rz.knowledge_base.base import Base, require_name
from kg_rz.store.commit.writer import writing
from kg_rz.store.read.head import Head
from kg_rz.workflows import files, mirror
from kg_rz.workflows.load import Confirm, LoadReport, carry_out
from kg_rz.workflows.run import Run

if TYPE_CHECKING:
    from kg_rz.analysis.result import Result


class Computing(Base):
    def demo(self) -> LoadReport:
        """Load and run the example: why is the bedroom wall damp?"""
        folder = package_files("kg_rz.examples").joinpath("damp-wall")
        tables = (str(folder.joinpath(name)) for name in ("beliefs.csv", "edges.csv"))
        return self.load(*tables, settings=Settings())

    def load(
        self,
        *sources: files.Input,
        settings: Settings | None = None,
        no_run: bool = False,
        origin: str | None = None,
        fresh: bool = False,
        forget_rules: bool = False,
        confirm: Confirm | None = None,
        **options: Any,
    ) -> LoadReport:
        """Load files or graphs, and run. If either fails, nothing is changed.

        A file that was loaded before replaces what came from it. `origin` names the one that a
        single source replaces or is to be known as. `options` are those of `read` and of `run`.
        If the load would overwrite changes, `confirm` is given the warning and says whether to.
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        if no_run and (settings or changes or fresh):
            raise SettingsError(
                f"{option('no_run')} leaves settings unused. Give them to {command('run')} instead."
            )
        found = files.gather(sources, **reading)
        if origin is not None:
            require_name(option("origin"), origin)
            if len(found.graphs) > 1:
                raise SettingsError(
                    f"{option('origin')} names one file. Load the files one at a time."
                )

        with writing(self._database) as writer:
            chosen = None if no_run else choose(writer.head)
            return carry_out(
                writer,
                found,
                chosen,
                fresh=fresh,
                origin=origin,
                forget_rules=forget_rules,
                confirm=confirm,
            )

    def mirror(
        self,
        label: str | Iterable[str] = (),
        type: str | Iterable[str] = (),
        *,
        query: str | None = None,
        annotate: bool | None = None,
        settings: Settings | None = None,
        confirm: Confirm | None = None,
        **options: Any,
    ) -> LoadReport:
        """Load a graph that is in the database already: by labels and types, or by a query.

        With neither, the last mirror is repeated. Your nodes stay untouched, unless `annotate`
        writes `rz_confidence`, `rz_zone` and `rz_accepted` on them. `options` are those of `load`.
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        with writing(self._database) as writer:
            selection = mirror.selection(writer.head, label, type, query, reading)
            found, remembered = mirror.read(writer, selection, reading, annotate)
            return carry_out(
                writer,
                found,
                choose(writer.head),
                origin=mirror.ORIGIN,
                mirror=remembered,
                confirm=confirm,
            )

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
            chosen = choose(self._require(writer.head))
            if rules or forget_rules:
                found = files.Gathered(rules=rules)
                report = carry_out(writer, found, chosen, fresh=fresh, forget_rules=forget_rules)
                return cast("Result", report.result)
            run = Run(writer.head, chosen, fresh)
            writer.commit(run.write)
        return run.reported()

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
