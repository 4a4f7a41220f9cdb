"""The commands that change a graph, and those that list and undo the changes."""

import functools
import sys
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import KAPPA, MIX, RHO, STRATEGIES

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase
    from kg_rz.workflows.change.report import Change


def reported(function: options.Function) -> options.Function:
    """Frame a command that is given only the options which were set, and returns its report."""

    @options.on_graph()
    @options.as_json
    @options.limit
    @options.dry_run
    @functools.wraps(function)
    def command(kb: "KnowledgeBase", as_json: bool, limit: int | None, **chosen: Any) -> None:
        from kg_rz.cli.views import changes

        changes.report(function(kb, **options.given(chosen)), limit, as_json)

    return command


def _strengths(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> Any:
    """An id may hold an equals sign itself, so the strength is what follows the last."""
    found: dict[str, Any] = {}
    for text in texts:
        name, equals, strength = text.rpartition("=")
        if found.setdefault(name if equals else text, value := strength if equals else 1) != value:
            raise click.BadParameter(f"{name or text!r} is given two strengths. Keep one.")
    return found


_edge = click.option("--edge", nargs=2, metavar="SOURCE TARGET", help="An edge, and no belief.")
_weight = click.option("--weight", metavar="NUMBER", help="The weight of an edge.")
_type = click.option("--type", metavar="TYPE", help="support, contradiction or neutral.")
_values = options.stacked(
    click.option("--text", metavar="TEXT", help="What the belief says."),
    click.option("--credibility", metavar="NUMBER", help="From 0 to 1, or none."),
    click.option("--authority", metavar="NUMBER", help="A confidence that stays fixed, or none."),
)


@click.command()
@click.argument("beliefs", nargs=-1, callback=_strengths, metavar="ID=STRENGTH...")
@click.option(
    "--source",
    multiple=True,
    callback=_strengths,
    metavar="NAME=STRENGTH",
    help="All that a source asserts.",
)
@click.option(
    "--kappa", metavar="NUMBER", help=f"Share of support that is lost (κ).  [default: {KAPPA}]"
)
@click.option(
    "--rho", metavar="NUMBER", help=f"Force of the injected contradiction (ρ).  [default: {RHO}]"
)
@click.option("--delta", metavar="NUMBER", help="Most that the contraction factor may rise by (δ).")
@reported
def shock(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Weaken the support that beliefs give, and turn some of it into contradiction.

    A strength is from 0 to 1, and 1 if it is left out. The belief itself keeps its confidence;
    `revise` changes that.

    \b
    kg-rz shock trial=0.8 --dry-run
    kg-rz shock --source almanac=1
    """
    return kb.shock(**chosen)


@click.command()
@click.argument("id", required=False, metavar="[ID]")
@_values
@click.option("--supports", multiple=True, metavar="BELIEF", help="What the new belief supports.")
@click.option("--contradicts", multiple=True, metavar="BELIEF", help="What it contradicts.")
@_edge
@_type
@_weight
@reported
def add(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Add a belief, or an edge between two.

    \b
    kg-rz add audit --text "The audit found no fault" --credibility 0.9 --supports trial
    kg-rz add --edge blog trial --type contradiction --weight 0.5
    """
    return kb.add(**chosen)


@click.command()
@click.argument("id", required=False, metavar="[BELIEF]")
@_values
@_edge
@_type
@_weight
@click.option("--was", metavar="TYPE", help="Which edge, if the two have several.")
@click.option("--source", metavar="NAME", help="A source, and no belief.")
@reported
def revise(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Change a belief, an edge, or the credibility of a source.

    \b
    kg-rz revise blog --credibility 0.1
    kg-rz revise --edge review works --type contradiction
    kg-rz revise --source almanac --credibility none
    """
    return kb.revise(**chosen)


@click.command()
@click.argument("ids", nargs=-1, metavar="[BELIEF]...")
@_edge
@_type
@reported
def retract(kb: "KnowledgeBase", ids: tuple[str, ...] = (), **chosen: Any) -> "Change":
    """Remove beliefs with their edges, or the edges from one belief to another.

    \b
    kg-rz retract trial --dry-run
    kg-rz retract --edge blog works
    """
    return kb.retract(*ids, **chosen)


@click.command()
@click.argument("strategy", type=click.Choice(STRATEGIES, case_sensitive=False))
@click.argument("id", required=False, metavar="[BELIEF]")
@click.option("--rivals", metavar="N", help="pluralism: most rival zones.  [default: 3]")
@click.option("--tau", metavar="NUMBER", help="pluralism: they may overlap by less than this.")
@click.option(
    "--decay", metavar="NUMBER", help="suppression: share of influence lost.  [default: 0.5]"
)
@click.option(
    "--over", multiple=True, metavar="BELIEF", help="steering: the loser.  [default: all rivals]"
)
@click.option(
    "--strength", metavar="NUMBER", help="steering: how far.  [default: the least that works]"
)
@reported
def resolve(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Choose how to live with contradictions.

    \b
    pluralism    rival zones coexist
    suppression  doubtful beliefs lose influence
    steering     you rule for BELIEF, and credibilities follow

    \b
    kg-rz resolve pluralism --rivals 2
    kg-rz resolve steering rising --over gutter
    """
    return kb.resolve(**chosen)


@click.command()
@click.option(
    "--reasoner",
    multiple=True,
    metavar="NAME",
    help="closure, promote, or your own.  [default: all]",
)
@click.option(
    "--mix", metavar="NUMBER", help=f"Share of a proposal in a credibility.  [default: {MIX}]"
)
@click.option("--reset", is_flag=True, help="Only withdraw the last pass.")
@reported
def reason(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Run reasoners in each zone, and apply what they propose in the place of the last pass.

    \b
    kg-rz reason --reasoner closure --dry-run
    """
    return kb.reason(**chosen)


@click.command()
@click.argument("file", metavar="FILE")
@options.on_graph()
@options.as_json
@options.limit
@options.dry_run
@options.encoding
@click.option("--window", metavar="SECONDS", help="Apply standard input in batches, as it comes.")
def apply(
    kb: "KnowledgeBase", file: str, as_json: bool, limit: int | None, window: Any, **chosen: Any
) -> None:
    """Make the changes in a file of JSON lines, all or none. FILE is - for standard input.

    \b
    {"op": "shock", "id": "trial", "strength": 0.8}
    {"op": "add", "edge": ["blog", "trial"], "type": "contradiction"}

    \b
    kg-rz apply changes.jsonl
    tail -f events.jsonl | kg-rz apply - --window 5
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import changes

    if window is None:
        script = sys.stdin.buffer.read() if file == "-" else file
        changes.report(kb.apply(script, **chosen), limit, as_json)
        return
    if file != "-" or any(chosen.values()):
        raise click.UsageError("--window is for `apply -`, in UTF-8 and with no dry run.")
    for change in kb.stream(terminal.input_lines(), window):
        changes.report(change, limit, as_json, indent=None)


@click.command()
@click.argument("belief", required=False, metavar="[BELIEF]")
@options.on_graph()
@options.as_json
@options.limit
def history(kb: "KnowledgeBase", belief: str | None, as_json: bool, limit: int | None) -> None:
    """List the loads and changes, newest first, or those that touched or moved one BELIEF.

    \b
    kg-rz history
    kg-rz history gutter
    """
    from kg_rz.cli.views import changes, lists

    lists.page(lambda most: kb.history(belief, limit=most), changes.history, limit, as_json)


@click.command()
@click.option("--steps", metavar="N", help="How many changes to take back.  [default: 1]")
@click.option("--revision", metavar="N", help="Take back this change, and keep the later ones.")
@reported
def undo(kb: "KnowledgeBase", **chosen: Any) -> "Change":
    """Take back the last change that still stands.

    It refuses if a load or an edit in Cypher has since touched the same things.

    \b
    kg-rz undo
    kg-rz undo --revision 4 --dry-run
    """
    return kb.undo(**chosen)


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
    from kg_rz.cli import terminal
    from kg_rz.cli.views import changes, lists

    change = kb.calibrate(**chosen)
    learnt = change.result.sources
    if as_json:
        terminal.print_json(change.to_json(limit or None) | {"sources": learnt[: limit or None]})
    else:
        lists.page(lambda most: learnt[:most], lists.sources, limit)
        terminal.say()
        changes.change(change, limit)


COMMANDS = (shock, add, revise, retract, apply, resolve, reason, calibrate, history, undo)
