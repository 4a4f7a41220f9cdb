"""The operations that fill a graph, compute its results, and delete it."""

from collections.abc import Callable
from importlib.resources import files as package_files
from typing import TYPE_CHECKING, Any, cast

from kg_rz.common.constants import EXAMPLES, MIRROR
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.ranges import choice
from kg_rz.common.settings import Settings, checked_option, parsed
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
    def demo(self, example: str = "wall") -> LoadReport:
        """Load an example that comes with kg-rz, and run with the default settings.

        Args:
            example: "wall" (why is the bedroom wall damp?), or "merge" (three tables of firms).

        Returns:
            A `LoadReport`.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.demo().changes["beliefs_added"]
            31
        """
        example = checked_option("example", choice(*EXAMPLES), example)
        tables = (str(package_files("kg_rz.examples") / name) for name in EXAMPLES[example])
        rule: dict[str, Any] = {"single_valued": "*"} if example == "merge" else {}
        return self.load(*tables, settings=Settings(), **rule)

    def load(
        self,
        *sources: files.Input,
        settings: Settings | None = None,
        no_run: bool = False,
        origin: str | None = None,
        fresh: bool = False,
        forget_rules: bool = False,
        confirm: Confirm | None = None,
        dry_run: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Load files or graphs, and compute the results. If either fails, nothing is changed.

        The graph is created if it does not exist. Loading a file again replaces what came from it.

        Args:
            *sources: Files, folders, archives, patterns, DataFrames or graphs, as for `read`.
            settings: The settings of the run. By default those of the graph's last run.
            no_run: Only store the data. Call `run` later.
            origin: The name to record a single source under, in place of its file's name. It
                replaces what was loaded under that name.
            fresh: Find the zones without regard to those of the last run.
            forget_rules: Discard the rules that the graph remembers, and use only this call's.
            confirm: Called with a warning if the load would overwrite changes; returns whether to
                go on. Without it, the load logs the warning and goes on.
            dry_run: Only report how the files are read and compared, and what would change.
                Nothing is stored or computed.
            **options: The keyword arguments below, and any field of `Settings`, like `theta=0.3`.

        Keyword Args:
            format, column, map, undirected, encoding, skip_bad, reading: As for `read`.
            property, entity: As for `read`.
            single_valued, opposite, rules, same_as, exact: The rules, as for `run`.

        Returns:
            A `LoadReport`.

        Raises:
            InputError: If a source cannot be read, or the graph would not fit in memory.
            SettingsError: If an option is unknown or impossible, `no_run` comes with settings, or
                `origin` with several files.
            ChangeError: If `confirm` returns False.
            ConvergenceError: If confidence does not converge.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.load("examples/village.csv", single_valued="built").changes["beliefs_added"]
            6
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        if no_run and (settings or changes or fresh):
            raise SettingsError(
                f"{option('no_run')} leaves settings unused. Give them to {command('run')} instead."
            )
        found = files.gather(sources, Rules if forget_rules else self._remembered_rules, **reading)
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
                dry_run=dry_run,
                memory=self._memory,
            )

    def run(
        self,
        settings: Settings | None = None,
        *,
        fresh: bool = False,
        forget_rules: bool = False,
        **changes: Any,
    ) -> "Result":
        """Compute confidence, status and zones, and write back those that changed.

        Call it to change settings or rules, after an edit in Cypher, or after a load with `no_run`.
        The graph remembers the settings and the rules. A graph with a `mirror` first picks up your
        edits of what it mirrors, which the result's `followed` describes.

        Args:
            settings: The settings to use. By default those of the graph's last run.
            fresh: Ignore the last run's zones, and so give the same result as `analyze`.
            forget_rules: Discard the rules that the graph remembers, and use only this call's.
            **changes: Any field of `Settings`, like `theta=0.3`, and the rules below.

        Keyword Args:
            single_valued: One or more predicates for which a subject can have only one object.
            opposite: Pairs of predicates or classes that exclude each other.
            rules: The path of a YAML file of rules.
            same_as: A table of the ids that name one entity in different sources.
            exact: Whether to compare values as they are written, and not by their meaning.

        Returns:
            The `Result`.

        Raises:
            NotFoundError: If the graph does not exist.
            SettingsError: If a setting is unknown or impossible.
            ConvergenceError: If confidence does not converge. Nothing is written.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.run(theta=0.3).zones["size"].tolist()
            [9]
        """
        rules = files.rules_of(
            {name: changes.pop(name) for name in Rules.OPTIONS if name in changes}
        )
        choose = self._settings_from(settings, changes)
        with writing(self._database) as writer:
            chosen = choose(self._require(writer.head))
            found, mirrored = mirror.followed(writer, rules) or (files.Gathered(rules=rules), None)
            if rules or forget_rules or mirrored:
                report = carry_out(
                    writer,
                    found,
                    chosen,
                    fresh=fresh,
                    forget_rules=forget_rules,
                    origin=MIRROR if mirrored else None,
                    mirror=mirrored,
                    memory=self._memory,
                )
                return cast("Result", report.result)
            run = Run(writer.head, chosen, fresh)
            writer.commit(run.write)
            self._cache(writer, run.written)
        return run.reported()

    def drop(self) -> None:
        """Delete the graph, with its results and its history. This cannot be undone.

        Other graphs stay. So does your own graph, which loses only the annotations of `mirror`.

        Raises:
            NotFoundError: If the graph does not exist.

        Example:
            >>> kb = kg_rz.connect("scratch")
            >>> _ = kb.demo()
            >>> kb.drop()
            >>> "scratch" in kb.graphs()["name"].tolist()
            False
        """
        with writing(self._database) as writer:
            self._require(writer.head)
            self._memory.forget(writer.head)
            writer.drop()

    def _remembered_rules(self) -> Rules:
        return Rules.from_json(self._database.read(Head.read).properties.get("rules"))

    def _settings_from(
        self, settings: Settings | None, changes: dict[str, Any]
    ) -> Callable[[Head], Settings]:
        """Check the arguments at once, and return a function that gives the run's settings.

        Call that function once the graph is locked, since it may read the stored settings.
        """
        changes = parsed(changes)
        if settings is None and len(changes.keys() & {"tau", "tau_keep"}) == 1:
            # `tau` may not exceed `tau_keep`, so check the given one against the stored one.
            self._database.read(Head.read).settings(**changes)
            return lambda head: head.settings(**changes)
        checked = (settings or Settings()).replace(**changes)
        return lambda head: checked if settings else head.settings(**changes)
