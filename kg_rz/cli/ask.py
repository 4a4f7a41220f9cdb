"""The commands that list what a graph holds: zones, beliefs, conflicts, sources, query, graphs."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import BELIEF_ORDERS
from kg_rz.common.wording import counted

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


def _parameters(context: click.Context, option: click.Option, pairs: tuple[str, ...]) -> Any:
    values = options.pairs(context, option, pairs)
    for name, value in values.items():
        with suppress(ValueError):
            values[name] = json.loads(value)
    return values


@click.command()
@options.on_graph()
@options.as_json
@options.limit
def zones(kb: "KnowledgeBase", as_json: bool, limit: int | None) -> None:
    """List the reasoning zones, best first.

    A zone is a connected, balanced set of confident beliefs. Its contradictions all run between
    its two sides.

    \b
    kg-rz zones
    kg-rz beliefs --zone 1
    """
    from kg_rz.cli.views import lists

    lists.page(kb.zones, lambda rows: lists.zones(rows, kb.leaders), limit, as_json)


@click.command()
@click.argument("containing", required=False, metavar="[TEXT]")
@options.on_graph()
@options.as_json
@options.limit
@options.status
@options.accepted
@click.option("--zone", type=int, metavar="ID", help="Only the members of this zone.")
@click.option("--side", type=click.IntRange(0, 1), help="Only those on this side of their zone.")
@click.option(
    "--where",
    multiple=True,
    callback=options.pairs,
    metavar="NAME=VALUE",
    help="Only those with this property, like kind=claim.",
)
@click.option(
    "--sort",
    type=click.Choice(BELIEF_ORDERS, case_sensitive=False),
    default=BELIEF_ORDERS[0],
    help="Put the most confident first, or the most disputed.",
)
def beliefs(kb: "KnowledgeBase", as_json: bool, limit: int | None, **filters: Any) -> None:
    """List the beliefs, most confident first, or those with TEXT in their id or text.

    \b
    supported  accepted, and lifted above neutral by evidence or credibility
    assumed    accepted only because nothing defeats it
    contested  tied with a rival, or its objections weigh as much as its supports
    defeated   beaten by an accepted rival or by itself, or outweighed by its objections
    doubtful   below θ

    \b
    kg-rz beliefs --status supported
    kg-rz beliefs --sort dispute
    kg-rz beliefs --where speaker=Chair
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists
    from kg_rz.store.read.lists import supported_and_assumed

    lists.page(lambda most: kb.beliefs(limit=most, **filters), lists.beliefs, limit, as_json)
    if filters["accepted"] and not (as_json or filters["status"]):
        figures = kb.figures()
        terminal.hint(supported_and_assumed(figures["supported"], figures["assumed"]))


@click.command()
@click.argument("belief", required=False, metavar="[BELIEF]")
@options.on_graph()
@options.as_json
@options.limit
@click.option(
    "--cycles", is_flag=True, help="The unbalanced cycles that keep beliefs out of zones."
)
def conflicts(
    kb: "KnowledgeBase", belief: str | None, as_json: bool, limit: int | None, cycles: bool
) -> None:
    """List the pairs that contradict each other, or those of one BELIEF.

    The closest contests among the most confident beliefs come first.

    \b
    kg-rz conflicts "rising from"
    kg-rz conflicts --cycles
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    view = lists.cycles if cycles else lists.conflicts
    lists.page(lambda most: kb.conflicts(belief, cycles=cycles, limit=most), view, limit, as_json)
    if not (cycles or belief or as_json) and (left_out := kb.figures().get("left_out")):
        terminal.hint(
            f"Unbalanced cycles keep {counted(left_out, 'belief')} out of the zones; "
            "--cycles shows them."
        )


@click.command()
@click.argument("cypher", required=False, metavar="[CYPHER-OR-NAME]")
@options.on_graph()
@options.as_json
@click.option(
    "--param",
    multiple=True,
    callback=_parameters,
    metavar="NAME=VALUE",
    help="A value for $NAME: JSON if it is that, or else text.",
)
@click.option("--write", is_flag=True, help="Let the query change the database.")
@click.option("--show", is_flag=True, help="Print the Cypher of a named query, and do not run it.")
def query(
    kb: "KnowledgeBase",
    cypher: str | None,
    as_json: bool,
    param: dict[str, Any],
    write: bool,
    show: bool,
) -> None:
    """Run Cypher, or a named query. $graph is filled in. With neither, list the names.

    \b
    kg-rz query 'MATCH (b:ZONE {graph: $graph}) RETURN b.id, b.confidence, b.zone'
    kg-rz query zone_members --param zone=2
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    if show and cypher:
        click.echo(kb.cypher(cypher), nl=False)
        return
    rows = kb.queries() if cypher is None else kb.query(cypher, param, write=write)
    (terminal.print_json if as_json else lists.table)(rows)
    if write:
        terminal.hint("If that changed beliefs or edges, renew the results with `kg-rz run`.")


@click.command()
@options.on_graph()
@options.as_json
def graphs(kb: "KnowledgeBase", as_json: bool) -> None:
    """List the graphs in the database.

    \b
    kg-rz graphs
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    rows = kb.graphs()
    if as_json:
        terminal.print_json(rows)
    else:
        empty = "No graphs yet. Make one with `kg-rz load FILE` or `kg-rz demo`."
        lists.table(rows.assign(files=rows["files"].map(", ".join)), empty)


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
    from kg_rz.cli.views import lists

    parts = [given.rpartition("=") for given in rated]
    if len(rated) > 1 and not all(equals for _, equals, _ in parts):
        raise click.UsageError("--set takes pairs like NAME=0.9, or one file by itself.")
    if rated:
        named = {name: value or None for name, _, value in parts}
        kb.sources(named if parts[0][1] else rated[0], limit=0)
    lists.page(lambda most: kb.sources(limit=most), lists.sources, limit, as_json)


COMMANDS = (zones, beliefs, conflicts, sources, query, graphs)
