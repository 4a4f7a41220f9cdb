"""The options that commands share, and the decorators that handle their errors and database."""

import dataclasses
import errno
import functools
import io
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from kg_rz.common.constants import STATUSES
from kg_rz.common.errors import KgRzError, SettingsError
from kg_rz.common.fronts import COMMAND_LINE, CommandLine, flag, speaking
from kg_rz.common.ranges import FLAG
from kg_rz.common.settings import Settings, default_text

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase

Function = Callable[..., Any]
PAGE = 20


def _ask_to_overwrite(_warning: str) -> bool:
    """Ask whether a load may overwrite changes. Without a terminal to ask on, the answer is yes."""
    return not sys.stdin.isatty() or click.confirm("Overwrite?", err=True)


def stacked(*decorators: Callable[[Function], Function]) -> Callable[[Function], Function]:
    """Several decorators as one, in the order in which the help lists them."""
    return lambda function: functools.reduce(lambda f, add: add(f), reversed(decorators), function)


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
status = click.option(
    "--status",
    multiple=True,
    type=click.Choice(STATUSES, case_sensitive=False),
    help="Only the beliefs with this status. What can be relied on is `supported`.",
)
accepted = click.option(
    "--accepted",
    is_flag=True,
    help="Only the supported beliefs, and those that are merely assumed.",
)
limit = click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Rows to print; 0 for all.  [default: {PAGE}, or all with --json]",
)
dry_run = click.option("--dry-run", is_flag=True, help="Only report what it would do.")
yes = click.option("--yes", "-y", is_flag=True, help="Do not ask first.")
overwrite = click.option(
    "--yes",
    "-y",
    "confirm",
    is_flag=True,
    callback=lambda _context, _option, yes: None if yes else _ask_to_overwrite,
    help="Do not ask before changes are overwritten.",
)
files = click.argument("files", nargs=-1, required=True, metavar="FILE...")
meaning = stacked(
    click.option(
        "--as",
        "reading",
        type=click.Choice(["nodes", "statements", "records"], case_sensitive=False),
        help="What the beliefs are; in records, each cell of a wide table is a statement.",
    ),
    click.option(
        "--column", multiple=True, metavar="ROLE=NAME", help="Which column is what: source=Buyer."
    ),
    click.option(
        "--map", multiple=True, metavar="LABEL=SIGN", help="What a label means: cites=support."
    ),
    click.option(
        "--property",
        multiple=True,
        metavar="NAME",
        help="Read only this property of nodes, or of Wikidata, as statements.",
    ),
    click.option("--undirected", is_flag=True, help="Read each edge in both directions."),
)
rules = stacked(
    click.option(
        "--single-valued",
        multiple=True,
        metavar="PREDICATE",
        help="Its values for one subject contradict each other; '*' for all.",
    ),
    click.option(
        "--opposite",
        multiple=True,
        nargs=2,
        metavar="A B",
        help="Two predicates, or classes, that exclude each other.",
    ),
    click.option(
        "--rules", metavar="FILE", help="Such rules in YAML, and how each predicate is compared."
    ),
    click.option(
        "--same-as",
        multiple=True,
        metavar="FILE",
        help="A table of the ids that name one entity in different sources.",
    ),
    click.option(
        "--exact/--no-exact", default=None, help="Compare values as written, not by meaning."
    ),
)
forget_rules = click.option(
    "--forget-rules", is_flag=True, help="Drop the rules that the graph remembers."
)
encoding = click.option("--encoding", metavar="NAME", help="The code page, if it cannot be told.")
reading = stacked(
    click.option("--format", metavar="NAME", help="One of `kg-rz formats`, if it cannot be told."),
    meaning,
    click.option("--entity", multiple=True, metavar="ID", help="Of Wikidata, read only this one."),
    rules,
    encoding,
    click.option("--skip-bad", is_flag=True, help="Go on past files that cannot be read."),
)


def _setting(field: "dataclasses.Field[Any]") -> Callable[[Function], Function]:
    name, domain = flag(field.name), field.metadata["domain"]
    purpose = f"{field.metadata['help']}  [default: {default_text(field)}]"
    if domain is FLAG:
        return click.option(f"{name}/--no-{name[2:]}", default=None, help=purpose)
    return click.option(name, metavar=domain.placeholder, help=purpose)


settings = stacked(*map(_setting, dataclasses.fields(Settings)))
fresh = click.option(
    "--fresh", is_flag=True, help="Ignore the last run's zones, and number the new ones from 1."
)
defaults = click.option(
    "--defaults", is_flag=True, help="Start from the default settings, not from the last run's."
)


def pairs(_context: click.Context, _option: click.Option, texts: tuple[str, ...]) -> Any:
    """The values of an option that takes NAME=VALUE."""
    values = {}
    for pair in texts:
        name, equals, value = pair.partition("=")
        if not (name and equals):
            raise click.BadParameter(f"write it as NAME=VALUE, not {pair!r}.")
        values[name] = value
    return values


def rows(limit: int | None, as_json: bool) -> int | None:
    """How many rows `--limit` asks for, with None for all."""
    return (None if as_json else PAGE) if limit is None else limit or None


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value not in (None, ())}


def framed(function: Function) -> Function:
    """Wrap a command, to show progress and warnings and to turn our errors into exit codes."""

    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        from kg_rz.cli import terminal

        try:
            with speaking(COMMAND_LINE), terminal.reporting():
                function(**arguments)
        except KgRzError as error:
            kind = click.UsageError if isinstance(error, SettingsError) else click.ClickException
            raise kind(terminal.printable(str(error), keep="\n")) from None
        except MemoryError:
            problem = "There is too little memory for this graph. Use a larger machine."
            raise click.ClickException(problem) from None
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):  # click handles a closed pipe
                raise
            sys.stdout = io.StringIO()  # or Python would fail again, as it flushes at its exit
            problem = f"The output cannot be written: {error.strerror}. Send it elsewhere."
            raise click.ClickException(problem) from None

    return command


def without_database(function: Function) -> Function:
    """`framed`, for a command that needs no graph. It ignores `--graph`, which all others take."""
    return click.option("--graph", hidden=True, expose_value=False)(framed(function))


def on_graph(default: str = "default") -> Callable[[Function], Function]:
    """`framed`, and pass the command the KnowledgeBase that `--graph` and `--env-file` choose."""

    def decorate(function: Function) -> Function:
        @click.option(
            "--graph",
            envvar="KG_RZ_GRAPH",
            default=default,
            show_default=True,
            show_envvar=True,
            metavar="NAME",
            help="The graph to work on.",
        )
        @click.option("--env-file", metavar="FILE", help="Take the NEO4J_* variables from a file.")
        @framed
        @functools.wraps(function)
        def command(graph: str, env_file: str | None, **arguments: Any) -> None:
            with speaking(CommandLine(graph)), _knowledge_base(graph, env_file) as kb:
                function(kb, **arguments)

        return command

    return decorate


def _knowledge_base(graph: str, env_file: str | None) -> "KnowledgeBase":
    from kg_rz.knowledge_base import on_demand

    return on_demand(graph, env_file)
