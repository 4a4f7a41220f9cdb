"""The commands that fill, compute or delete a graph: load, run, analyze and drop."""

from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.settings import Settings
from kg_rz.common.wording import counted

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@options.files
@options.on_graph()
@options.as_json
@click.option("--no-run", is_flag=True, help="Only load; compute later with `kg-rz run`.")
@click.option("--dry-run", is_flag=True, help="Only say how the files are read and compared.")
@click.option("--origin", metavar="NAME", help="The loaded file that this one replaces, or a name.")
@options.overwrite
@options.reading
@options.forget_rules
@options.fresh
@options.defaults
@options.settings
def load(
    kb: "KnowledgeBase", files: tuple[str, ...], as_json: bool, defaults: bool, **chosen: Any
) -> None:
    """Load files into a graph, and compute confidence and zones.

    FILE can also be a folder, a zip or a pattern.

    A file that was loaded before replaces what came from it. If anything fails, the graph stays
    as it was.

    \b
    kg-rz load beliefs.csv edges.csv --graph debate
    kg-rz load debates/ --skip-bad
    kg-rz load crm.xlsx erp.csv registry.csv --single-valued '*'
    kg-rz load citations.xlsx --column source=Citing --map cites=support
    """
    from kg_rz.cli.views import lists

    report = kb.load(*files, settings=Settings() if defaults else None, **options.given(chosen))
    (lists.load_json if as_json else lists.load)(kb.graph, report)


@click.command()
@options.on_graph()
@options.as_json
@options.rules
@options.forget_rules
@options.fresh
@options.defaults
@options.settings
def run(kb: "KnowledgeBase", as_json: bool, defaults: bool, **chosen: Any) -> None:
    """Compute confidence and zones again, and write back what changed.

    A graph remembers the settings of its last run. One with a mirror picks up your edits first.

    \b
    kg-rz run --theta q0.75
    kg-rz run --extractor cohesive --theta 0 --top 3
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    result = kb.run(Settings() if defaults else None, **options.given(chosen))
    if as_json:
        terminal.print_json({"graph": kb.graph, **result.summary()})
    else:
        lists.followed(result)
        lists.run(result)


@click.command()
@options.files
@options.without_database
@options.as_json
@options.limit
@options.reading
@click.option("--credibilities", metavar="FILE", help="A table of sources and their credibilities.")
@click.option("--confirmed", metavar="FILE", help="A table of values that you have checked.")
@options.settings
def analyze(files: tuple[str, ...], as_json: bool, limit: int | None, **chosen: Any) -> None:
    """Compute confidence and zones for files, with no database.

    \b
    kg-rz analyze debate.json --json
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists, merged
    from kg_rz.workflows import analyze as workflow

    result = workflow.analyze(list(files), **options.given(chosen))
    if as_json:
        most = limit or None
        tables = {
            name: getattr(result, name)[:most]
            for name in ("beliefs", "zones", "members", "sources")
        }
        listed = {"conflicts": result.conflicts(most), "cycles": result.cycles(most)}
        listed["values"] = result.values(limit=most)
        terminal.print_json(
            {"files": result.files, "skipped": result.skipped, "run": result.summary()}
            | {"comparisons": result.comparisons}
            | tables
            | listed
        )
        return
    lists.read(result.files, result.skipped)
    lists.compared(result.comparisons)
    lists.run(result)

    def leaders(zones: list[int]) -> Any:
        members = result.members[result.members["zone"].isin(zones)]
        return result.beliefs[["id", "text"]].merge(members).drop_duplicates(["zone", "side"])

    if result.figures()["items"]:
        lists.heading("Values")
        lists.page(lambda most: result.values(limit=most), merged.values, limit)
    lists.heading("Beliefs")
    lists.page(lambda most: result.beliefs[:most], lists.beliefs, limit)
    lists.heading("Zones")
    lists.page(lambda most: result.zones[:most], lambda rows: lists.zones(rows, leaders), limit)
    lists.heading("Conflicts")
    lists.page(result.conflicts, lists.conflicts, limit)
    if len(result.sources):
        lists.heading("Sources")
        lists.page(lambda most: result.sources[:most], lists.sources, limit)
    if result.figures()["left_out"]:
        lists.heading("Left out of the zones")
        lists.page(result.cycles, lists.cycles, limit)


@click.command()
@options.on_graph()
@options.as_json
@options.yes
def drop(kb: "KnowledgeBase", as_json: bool, yes: bool) -> None:
    """Delete a graph and its results. This cannot be undone.

    \b
    kg-rz drop --graph demo
    """
    from kg_rz.cli import terminal

    if not yes:
        kb.figures()  # refuses a graph that is not there, before asking about it
        size = counted(kb.graphs().set_index("name")["beliefs"][kb.graph], "belief")
        if not terminal.agrees(f"Delete the graph {kb.graph!r} with its {size}?"):
            problem = "Nothing was deleted. Answer y, or pass --yes to delete without asking."
            raise click.ClickException(problem)
    kb.drop()
    if as_json:
        terminal.print_json({"graph": kb.graph, "dropped": True})
    else:
        terminal.say(f"Deleted the graph {kb.graph!r}.")


@click.command()
@options.without_database
@options.as_json
def formats(as_json: bool) -> None:
    """List the formats that `load` and `analyze` read.

    \b
    kg-rz formats
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists
    from kg_rz.workflows import files

    (terminal.print_json if as_json else lists.table)(files.formats())


COMMANDS = (load, run, analyze, formats, drop)
