"""The commands on a graph of the user's own in the same database: survey and mirror."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import MIRROR
from kg_rz.common.settings import Settings

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@options.on_graph()
@options.as_json
def survey(kb: "KnowledgeBase", as_json: bool) -> None:
    """Look at your own graph in the database, and print the command that mirrors it.

    \b
    kg-rz survey
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import surveys

    found = kb.survey()
    terminal.print_json(found) if as_json else surveys.survey(kb.graph, found)


@click.command()
@options.on_graph()
@options.as_json
@click.option("--label", multiple=True, metavar="LABEL", help="Only the nodes with this label.")
@click.option("--type", multiple=True, metavar="TYPE", help="Only the relationships of this type.")
@click.option("--query", metavar="CYPHER", help="Or what this query returns.")
@click.option(
    "--source-path",
    metavar="TYPE/TYPE",
    help="The relationships from a node to the documents that are its sources.",
)
@click.option(
    "--annotate/--no-annotate",
    default=None,
    help="Write verdicts like rz_accepted on your nodes or relationships, or take them off.",
)
@click.option("--watch", is_flag=True, help="Keep following your edits, until Ctrl-C.")
@options.overwrite
@options.meaning
@options.rules
@options.defaults
@options.settings
def mirror(kb: "KnowledgeBase", as_json: bool, defaults: bool, watch: bool, **chosen: Any) -> None:
    """Load a graph that is in the database already, and compute confidence and zones.

    With no option, this says what is there and prints the command to run; or, if the graph has a
    mirror, repeats that. Your data stays untouched unless --annotate is given.

    \b
    kg-rz mirror
    kg-rz mirror --type BORN_IN --single-valued BORN_IN --annotate
    kg-rz mirror --label Paper --type CONFIRMS --type REFUTES --watch
    kg-rz mirror --query 'MATCH p = (:Paper)-[:CITES]->() RETURN p' --map cites=support
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists, surveys

    given = options.given(chosen)
    is_bare = not (as_json or defaults or watch or chosen["undirected"]) and (
        given.keys() == {"confirm", "undirected"}
    )
    if is_bare and not _has_mirror(kb) and (found := kb.survey())["labels"]:
        surveys.survey(kb.graph, found)
        # Relationships that support and contradict need no options, so they are mirrored at once.
        if found["tools"] or not any(row["sign"] for row in found["types"]):
            return
    report = kb.mirror(settings=Settings() if defaults else None, **given)
    (lists.load_json if as_json else lists.load)(kb.graph, report)
    if watch:
        terminal.hint("Following your edits. Ctrl-C stops.")
        with suppress(KeyboardInterrupt):
            for report in kb.watch():
                if as_json:
                    lists.load_json(kb.graph, report)
                elif report.result:
                    lists.followed(report.result)


def _has_mirror(kb: "KnowledgeBase") -> bool:
    graphs = kb.graphs()
    return any(MIRROR in files for files in graphs["files"][graphs["name"] == kb.graph])


COMMANDS = (survey, mirror)
