"""The commands that show a graph, or hand it on: export, report and serve."""

import sys
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.constants import LAYOUTS, MOST_SHOWN, SHOWN
from kg_rz.common.output_formats import EXPORTS, REPORTS
from kg_rz.common.wording import counted, either

if TYPE_CHECKING:
    from kg_rz.common.output import Output
    from kg_rz.knowledge_base import KnowledgeBase

_file = options.stacked(
    click.argument("file", required=False, metavar="[FILE]"),
    click.option("--out", "--output", "-o", metavar="FILE", help="The same as FILE."),
)


@click.command()
@_file
@options.on_graph()
@options.as_json
@click.option(
    "--format",
    metavar="NAME",
    help=f"{either(EXPORTS)}.",
)
@click.option("--zone", type=int, metavar="ID", help="Only the members of this zone.")
@options.status
@options.accepted
def export(
    kb: "KnowledgeBase", file: str | None, out: str | None, as_json: bool, **chosen: Any
) -> None:
    """Write the graph with its confidences and zones, for another tool or for `kg-rz load`.

    The name of FILE tells the format. With no FILE, or with -, it goes to standard output.

    \b
    kg-rz export debate.gexf
    kg-rz export reliable.ttl --status supported
    kg-rz export --zone 1 --format csv
    """
    path = _path(file, out, "-")
    _deliver(kb.export(path, **chosen), path, as_json)


@click.command()
@_file
@options.on_graph()
@options.as_json
@click.option(
    "--format",
    type=click.Choice(list(REPORTS), case_sensitive=False),
    help="If FILE does not tell it.",
)
@click.option("--zone", type=int, metavar="ID", help="Show this zone.")
@click.option("--around", multiple=True, metavar="BELIEF", help="Show this belief's neighbourhood.")
@click.option(
    "--limit",
    default=SHOWN,
    show_default=True,
    metavar="N",
    help=f"Show a graph whole if it has no more beliefs; at most {MOST_SHOWN}.",
)
@click.option(
    "--layout",
    type=click.Choice(LAYOUTS, case_sensitive=False),
    default=LAYOUTS[0],
    help="Cards under their thesis, or dots grouped by zone.  [default: layers for a debate]",
)
def report(
    kb: "KnowledgeBase", file: str | None, out: str | None, as_json: bool, **chosen: Any
) -> None:
    """Write the explorer as one HTML file that works offline, or its picture as SVG or PNG.

    FILE is kg-rz-report.html unless you name one, and - is standard output.

    \b
    kg-rz report debate.html
    kg-rz report zone.png --zone 1
    """
    path = _path(file, out, f"kg-rz-report.{chosen['format'] or 'html'}")
    _deliver(kb.report(path, **chosen), path, as_json)


@click.command()
@click.option(
    "--graph",
    envvar="KG_RZ_GRAPH",
    show_envvar=True,
    metavar="NAME",
    help="The graph that the explorer opens on.",
)
@click.option("--env-file", metavar="FILE", help="Take the NEO4J_* variables from a file.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    metavar="N",
    help="0 for any free one.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Any but loopback needs a token in KG_RZ_TOKEN.",
)
@click.option(
    "--public-url",
    metavar="URL",
    help="The address under which a reverse proxy offers it, like https://example.org/kg.",
)
@options.as_json
@options.framed
def serve(as_json: bool, **chosen: Any) -> None:
    """Serve the explorer at / and the HTTP API, with its docs at /docs, until Ctrl-C.

    \b
    kg-rz serve --port 8000
    """
    from kg_rz import web
    from kg_rz.cli import terminal

    def announce(explorer: str, docs: str) -> None:
        if as_json:
            terminal.print_json({"explorer": explorer, "docs": docs}, indent=None)
        else:
            terminal.say(f"The explorer is at {explorer} and the API's docs are at {docs}")
            terminal.hint("Ctrl-C stops the service.")

    web.serve(on_start=announce, **chosen)


def _path(file: str | None, out: str | None, default: str) -> str | None:
    """The output file, from FILE or `--out`, or None for standard output."""
    if file and out:
        raise click.UsageError("FILE and --out both name the file. Keep one.")
    return None if (path := file or out or default) == "-" else path


def _deliver(output: "Output", path: str | None, as_json: bool) -> None:
    from kg_rz.cli import terminal

    if path is None and sys.stdout.isatty():
        if output.format == "png":
            raise click.UsageError("A terminal cannot show a PNG. Name a file.")
        click.echo(terminal.printable(output.text, keep="\n\t"), nl=False)
    elif path is None:
        click.echo(output.data, nl=False)
    elif as_json:
        counts = {"beliefs": output.beliefs, "edges": output.edges}
        terminal.print_json({"file": path, "format": output.format} | counts)
    else:
        size = f"{counted(output.beliefs, 'belief')} and {counted(output.edges, 'edge')}"
        terminal.say(f"Wrote {size} to {path}, as {output.format}.")


COMMANDS = (export, report, serve)
