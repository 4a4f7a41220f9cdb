"""The commands for sentences and for an agent's memories: link, recall and mcp."""

import os
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import NEIGHBOURS, RECALLED

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@options.on_graph()
@options.as_json
@options.limit
@options.dry_run
@click.option("--judge", metavar="MODEL", help="The entailment model: a name, or a folder.")
@click.option("--embedder", metavar="MODEL", help="The model that finds similar sentences.")
@click.option(
    "--neighbours",
    metavar="N",
    help=f"How many similar sentences each is compared with.  [default: {NEIGHBOURS}]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the judging over a Dask cluster.")
@click.option("--format", metavar="NAME", help="`sentences`, if FILE is taken for something else.")
@options.encoding
def link(
    kb: "KnowledgeBase", files: tuple[str, ...], as_json: bool, limit: int | None, **chosen: Any
) -> None:
    """Have a model find supports and contradictions between the texts of beliefs.

    Any FILE is loaded first: a sentence on each line, Markdown lists, or any graph. This needs the
    optional extra `text`. The models are fetched from Hugging Face at their first use.

    \b
    kg-rz link notes.md
    kg-rz link --dry-run
    """
    from kg_rz.cli.views import changes

    changes.report(kb.link(*files, **options.given(chosen)), limit, as_json)


@click.command()
@click.argument("about", nargs=-1, required=True, metavar="WORDS...")
@options.on_graph()
@options.as_json
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=RECALLED,
    metavar="N",
    help=f"Rows to print; 0 for all.  [default: {RECALLED}]",
)
def recall(kb: "KnowledgeBase", about: tuple[str, ...], as_json: bool, limit: int) -> None:
    """Say what is accepted about something, with its sources and its rivals.

    \b
    kg-rz recall Ann
    kg-rz recall "where does Ann live"
    """
    from kg_rz.cli.views import lists, memories

    lists.page(lambda most: kb.recall(" ".join(about), limit=most), memories.cards, limit, as_json)


@click.command()
@click.option(
    "--graph",
    envvar="KG_RZ_GRAPH",
    show_envvar=True,
    metavar="NAME",
    help="The one graph to serve.  [default: default]",
)
@click.option("--env-file", metavar="FILE", help="Take the NEO4J_* variables from a file.")
@click.option("--read-only", is_flag=True, help="Offer only the tools that change nothing.")
@click.option("--json", is_flag=True, hidden=True, expose_value=False)  # it prints nothing else
@options.framed
def mcp(**chosen: Any) -> None:
    """Serve one graph to an agent as its memory, over the Model Context Protocol.

    An MCP client starts this command, and talks to it on standard input and output.

    \b
    kg-rz mcp --graph memories
    kg-rz mcp --read-only
    """
    from kg_rz.mcp import serve_mcp

    serve_mcp(**chosen)
    # The client has gone. A fetch of Neo4j would keep Python waiting, and can resume next time.
    os._exit(0)


COMMANDS = (link, recall, mcp)
