"""The commands that change a graph, and those that list and undo the changes."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.changes import CHANGES, Declaration, Field, Kind
from kg_rz.common.fronts import flag

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


def _strengths(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> Any:
    """Parse ID=STRENGTH pairs. An id may contain `=` itself, so the split is at the last one."""
    found: dict[str, Any] = {}
    for text in texts:
        name, equals, strength = text.rpartition("=")
        if found.setdefault(name if equals else text, value := strength if equals else 1) != value:
            raise click.BadParameter(f"{name or text!r} is given two strengths. Keep one.")
    return found


def _parameter(field: Field) -> Callable[[options.Function], options.Function]:
    """The argument or the option for a field. Values stay text, which the change itself checks."""
    many = field.kind in (Kind.NAMES, Kind.STRENGTHS)
    shape: dict[str, Any] = {"metavar": field.placeholder}
    if field.kind is Kind.CHOICE:
        shape = {"type": click.Choice(field.choices, case_sensitive=False)}
    elif field.kind is Kind.FLAG:
        shape = {"is_flag": True}
    elif field.kind is Kind.SWITCH:
        shape = {"default": None}
    elif field.kind is Kind.EDGE:
        shape["nargs"] = 2
    elif field.kind is Kind.STRENGTHS:
        shape["callback"] = _strengths
    if field.positional:
        return click.argument(
            field.name, nargs=-1 if many else 1, required=bool(field.choices), **shape
        )
    default = "" if field.default is None else f"  [default: {field.default}]"
    name = flag(field.name)
    name += f"/--no-{name[2:]}" * (field.kind is Kind.SWITCH)
    return click.option(name, multiple=many, help=field.help + default, **shape)


def _command(change: Declaration) -> click.Command:
    """The command for a declared change. It calls the `KnowledgeBase` method of the same name."""

    @options.stacked(*map(_parameter, change.fields))
    @options.on_graph()
    @options.as_json
    @options.limit
    @options.dry_run
    def command(kb: "KnowledgeBase", as_json: bool, limit: int | None, **chosen: Any) -> None:
        from kg_rz.cli.views import changes

        view = changes.with_sources if change.name == "calibrate" else changes.report
        view(getattr(kb, change.name)(**options.given(chosen)), limit, as_json)

    return click.command(change.name, help=f"{change.summary}\n\n    {change.details}")(command)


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


COMMANDS = (*map(_command, CHANGES.values()), apply, history)
