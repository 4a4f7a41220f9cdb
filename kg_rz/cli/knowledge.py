"""The commands for knowledge graphs: mirror, sources and calibrate."""

from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.settings import Settings

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@options.on_graph()
@options.as_json
@click.option("--label", multiple=True, metavar="LABEL", help="Only the nodes with this label.")
@click.option("--type", multiple=True, metavar="TYPE", help="Only the relationships of this type.")
@click.option("--query", metavar="CYPHER", help="Or what this query returns.")
@click.option(
    "--annotate/--no-annotate",
    default=None,
    help="Write rz_confidence, rz_zone and rz_accepted on your nodes.",
)
@options.overwrite
@options.meaning
@options.rules
@options.defaults
@options.settings
def mirror(kb: "KnowledgeBase", as_json: bool, defaults: bool, **chosen: Any) -> None:
    """Load a graph that is in the database already, and compute confidence and zones.

    Your nodes stay untouched unless --annotate is given. With no choice of what to mirror, the
    last one is repeated, which picks up your changes.

    \b
    kg-rz mirror --label Paper --type CONFIRMS --type REFUTES
    kg-rz mirror --query 'MATCH p = (:Paper)-[:CITES]->() RETURN p' --map cites=support
    """
    from kg_rz.cli import views

    report = kb.mirror(settings=Settings() if defaults else None, **options.given(chosen))
    (views.load_json if as_json else views.load)(kb.graph, report)


@click.command()
@options.on_graph()
@options.as_json
@options.limit
@click.option(
    "--set",
    "rated",
    multiple=True,
    metavar="NAME=0.9|FILE",
    help="Rate a source, or those in a table. NAME= takes that back.",
)
def sources(kb: "KnowledgeBase", as_json: bool, limit: int | None, rated: tuple[str, ...]) -> None:
    """List the sources, with their credibility, their statements and the share accepted.

    \b
    kg-rz sources
    kg-rz sources --set almanac=0.9
    kg-rz sources --set ratings.csv
    """
    from kg_rz.cli import views

    parts = [given.rpartition("=") for given in rated]
    if len(rated) > 1 and not all(equals for _, equals, _ in parts):
        raise click.UsageError("--set takes pairs like NAME=0.9, or one file by itself.")
    if rated:
        named = {name: value or None for name, _, value in parts}
        kb.sources(named if parts[0][1] else rated[0], limit=0)
    views.page(lambda most: kb.sources(limit=most), views.sources, limit, as_json)


@click.command()
@options.on_graph()
@options.as_json
@options.limit
@click.option("--reset", is_flag=True, help="Forget what was learnt, and stop learning.")
@options.dry_run
def calibrate(kb: "KnowledgeBase", as_json: bool, limit: int | None, **chosen: bool) -> None:
    """Learn from their agreement which sources to trust, and list them.

    This changes the credibility of statements, and never an edge. Credibilities that you have
    stated stay. Later runs go on learning, as more is loaded.

    \b
    kg-rz calibrate
    """
    from kg_rz.cli import change_views, terminal, views

    change = kb.calibrate(**chosen)
    learnt = change.result.sources
    if as_json:
        terminal.print_json(change.to_json(limit or None) | {"sources": learnt[: limit or None]})
    else:
        views.page(lambda most: learnt[:most], views.sources, limit)
        terminal.say()
        change_views.change(change, limit)


COMMANDS = (mirror, sources, calibrate)
