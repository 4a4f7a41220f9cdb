"""The commands that give reasons: explain and infer."""

from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import POLICIES

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@click.argument("belief", metavar="BELIEF")
@options.on_graph()
@options.as_json
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=6,
    metavar="N",
    help="Rows in each table; 0 for all.  [default: 6]",
)
@click.option("--no-turns", is_flag=True, help="Spare the search for what would turn the verdict.")
def explain(kb: "KnowledgeBase", belief: str, as_json: bool, limit: int, no_turns: bool) -> None:
    """Say why a belief has its confidence and status, and what would turn the verdict.

    \b
    kg-rz explain "rising from"
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import explanations

    found = kb.explain(belief, limit=limit or None, turns=not no_turns)
    if as_json:
        terminal.print_json(found.to_json())
    else:
        explanations.explanation(found, kb.graph, limit or None, searched=not no_turns)


@click.command()
@click.argument("premises", nargs=-1, required=True, metavar="BELIEF...")
@options.on_graph()
@options.as_json
@options.limit
@click.option(
    "--policy",
    type=click.Choice(POLICIES, case_sensitive=False),
    default=POLICIES[0],
    show_default=True,
    help="Only what is entailed, or also what is plausible.",
)
@click.option(
    "--zone", type=int, metavar="ID", help="The zone to reason in, if they are in several."
)
def infer(
    kb: "KnowledgeBase", premises: tuple[str, ...], as_json: bool, limit: int | None, **chosen: Any
) -> None:
    """Assume beliefs, and derive inside their zone what follows and what is ruled out.

    \b
    kg-rz infer overflow
    kg-rz infer gutter lease --policy expansive
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import explanations

    found = kb.infer(*premises, limit=options.rows(limit, as_json), **chosen)
    if as_json:
        terminal.print_json(found.to_json())
    else:
        explanations.inference(found)


COMMANDS = (explain, infer)
