"""The `demo` command, which loads an example and shows its first answers on one screen."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kg_rz.cli import options
from kg_rz.common.constants import EXAMPLES
from kg_rz.common.progress import unlogged

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase
    from kg_rz.workflows.load import LoadReport

_QUESTIONS = {"reliable": "What can be relied on?", "rejected": "What conflicts with that?"}
_ROWS = 4


@click.command()
@click.argument("example", type=click.Choice(list(EXAMPLES)), default="wall")
@options.on_graph(default="demo")
@options.as_json
def demo(kb: "KnowledgeBase", example: str, as_json: bool) -> None:
    """Load an example, and show its answers.

    `wall` is a debate on a damp wall. `merge` is three messy tables that become one clean one; its
    graph is demo-merge, unless you name another.

    \b
    kg-rz demo
    kg-rz demo merge
    """
    from kg_rz.cli import terminal

    named = click.get_current_context().get_parameter_source("graph")
    if example != "wall" and named is click.core.ParameterSource.DEFAULT:
        kb.graph += f"-{example}"
    report = kb.demo(example)
    if not as_json:
        (_merge if example == "merge" else _wall)(kb, report)
        return
    answers = {name: kb.query(name) for name in _QUESTIONS}
    cypher = {name: kb.cypher(name) for name in _QUESTIONS}
    more = {"cycles": kb.conflicts(cycles=True), "cypher": cypher, "browser": kb.browser}
    values = {"values": kb.values()} if example == "merge" else {}
    terminal.print_json({"graph": kb.graph} | report.to_json() | answers | more | values)


def _wall(kb: "KnowledgeBase", _report: "LoadReport") -> None:
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    terminal.say("Why is the bedroom wall damp? Everyone has a theory.", bold=True)
    lists.heading(_QUESTIONS["reliable"])
    terminal.say("MATCH (b:ACCEPTED {graph: $graph, status: 'supported'}) RETURN b", fg="cyan")
    lists.table(kb.beliefs(status="supported", limit=_ROWS)[["id", "text", "confidence"]])
    lists.heading(_QUESTIONS["rejected"])
    rejected = kb.beliefs(status=["defeated", "doubtful"], limit=_ROWS)
    lists.table(rejected[["id", "text", "confidence", "status"]])
    _next(kb, {"explain rising": "why it is not believed", "serve": "see it in a browser"})
    terminal.say("  kg-rz demo merge: see three messy tables become one")
    if kb.browser:
        terminal.say("  kg-rz db stop: stop Neo4j, which runs until then")
        terminal.say("Neo4j Browser, with the password from `kg-rz db env`:")
        terminal.say(f"  {kb.browser}")


def _merge(kb: "KnowledgeBase", report: "LoadReport") -> None:
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    for path in (Path(file["path"]) for file in report.files):
        for number, line in enumerate(path.read_text("utf-8").splitlines()):
            terminal.say(f"{'' if number else path.name:14}{line}", bold=not number)
    lists.heading("Merged, with no cleaning:")
    with unlogged():  # the ties are named below
        lists.table(kb.values(wide=True).dropna(axis="columns", how="all"))
    for item in kb.values(verdict="tied").to_dict("records"):
        rivals = "{subject}'s {predicate} is a tie with {runner_up}".format_map(item)
        terminal.say(f"{rivals}, which only a check can settle.")
    _next(kb, {"values": "who says what", "serve": "check values in a browser"})


def _next(kb: "KnowledgeBase", commands: dict[str, str]) -> None:
    from kg_rz.cli import terminal

    terminal.say()
    for command, purpose in commands.items():
        terminal.say(f"  kg-rz {command} --graph {shlex.quote(kb.graph)}: {purpose}")
