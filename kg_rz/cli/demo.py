"""The `demo` command, which loads the example and asks it the first questions."""

import shlex
from typing import TYPE_CHECKING

import click

from kg_rz.cli import options

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase

_QUESTIONS = {"reliable": "What can be relied on?", "rejected": "What conflicts with that?"}


@click.command()
@options.on_graph(default="demo")
@options.as_json
def demo(kb: "KnowledgeBase", as_json: bool) -> None:
    """Load an example, and ask what can be relied on and what conflicts.

    \b
    kg-rz demo
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists

    report = kb.demo()
    answers = {name: kb.query(name) for name in _QUESTIONS}
    cycles = kb.conflicts(cycles=True)
    if as_json:
        cypher = {name: kb.cypher(name) for name in _QUESTIONS}
        more = {"cycles": cycles, "cypher": cypher, "browser": kb.browser}
        terminal.print_json({"graph": kb.graph} | report.to_json() | answers | more)
        return

    terminal.say("Why is the bedroom wall damp? Everyone has a theory.", bold=True)
    lists.load(kb.graph, report)
    for name, question in _QUESTIONS.items():
        lists.heading(question)
        for line in kb.cypher(name).splitlines():
            if not line.startswith("//"):
                terminal.say(f"  {line}", fg="cyan")
        lists.table(answers[name])
    lists.heading("What cannot be reasoned about together?")
    lists.cycles(cycles)

    lists.heading("Next")
    graph = shlex.quote(kb.graph)
    terminal.say(f"  kg-rz beliefs --graph {graph}     ask more; also zones, conflicts and query")
    terminal.say("  kg-rz load FILE --graph NAME   load your own")
    if kb.browser:
        terminal.say(
            "  kg-rz db stop                  stop Neo4j, which goes on running until then"
        )
        lists.heading(f"Neo4j Browser: {kb.browser}")
        terminal.say("  Log in with the password that `kg-rz db env` prints.")
    else:
        lists.heading(
            "Neo4j Browser: that of your own server, usually http://localhost:7474/browser/"
        )
    terminal.say(f"  To paste the queries there, first enter  :param graph => {kb.graph!r}")
