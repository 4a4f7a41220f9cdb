"""The commands for data that was merged from several sources: values and review."""

import shlex
import sys
from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options
from kg_rz.common.output_formats import TABLES, format_of
from kg_rz.common.wording import counted, either

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase


@click.command()
@click.argument("subject", required=False, metavar="[SUBJECT]")
@options.on_graph()
@options.as_json
@options.limit
@click.option("--predicate", metavar="NAME", help="Only the items with this predicate.")
@click.option("--verdict", multiple=True, metavar="VERDICT", help="Only those with this verdict.")
@click.option("--wide", is_flag=True, help="One clean record for each subject.")
@click.option("--out", "--output", "-o", metavar="FILE", help="Save all rows; - prints the file.")
@click.option("--format", metavar="NAME", help=f"{either(TABLES)}, if FILE does not tell it.")
def values(
    kb: "KnowledgeBase",
    as_json: bool,
    limit: int | None,
    out: str | None,
    format: str | None,
    **chosen: Any,
) -> None:
    """List the best value of each item, which is a subject with a predicate; or of one SUBJECT.

    \b
    confirmed      you have checked it
    agreed         several sources give it, and none gives a rival
    single source  only one source gives a value
    settled        it beats its rivals
    disputed       it leads, but by too little to be accepted
    tied           a rival is exactly as well supported
    several        the item has several values that are no rivals

    \b
    kg-rz values "old mill"
    kg-rz values --verdict tied --verdict disputed
    kg-rz values --wide --out clean.xlsx
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists, merged
    from kg_rz.common.table_files import table_bytes

    if out is None and format is None:
        view = merged.records if chosen["wide"] else merged.values
        lists.page(lambda most: kb.values(limit=most, **chosen), view, limit, as_json)
        return
    name = format_of(out, format, TABLES)
    if out in (None, "-"):
        if sys.stdout.isatty() and name != "csv":
            raise click.UsageError(f"A terminal cannot show {name}. Name a file with --out.")
        data = table_bytes(kb.values(limit=limit or None, **chosen), name)
        click.echo(
            terminal.printable(data.decode(), "\r\n") if sys.stdout.isatty() else data, nl=False
        )
        return
    rows = kb.values(out=out, format=name, limit=limit or None, **chosen)
    if as_json:
        terminal.print_json({"file": out, "format": name, "rows": len(rows)})
    else:
        terminal.say(f"Wrote {counted(len(rows), 'row')} to {out}, as {name}.")


@click.command()
@options.on_graph()
@options.as_json
@options.limit
@click.option("--out", "--output", "-o", metavar="FILE", help="Save them as a sheet to fill in.")
@click.option("--format", metavar="NAME", help=f"{either(TABLES)}, if FILE does not tell it.")
def review(
    kb: "KnowledgeBase", as_json: bool, limit: int | None, out: str | None, format: str | None
) -> None:
    """List the items whose checking would settle the most others.

    Check them against a source that you are sure of, and give the true values to `confirm`.

    \b
    kg-rz review
    kg-rz review --limit 40 --out to-check.xlsx
    kg-rz confirm to-check.xlsx
    """
    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists, merged

    if out is None:
        if format:
            raise click.UsageError("--format is that of a file. Name one with --out.")
        lists.page(kb.review, merged.doubts, limit, as_json)
        return
    rows = kb.review(options.rows(limit, as_json=False), out=out, format=format)
    if as_json:
        terminal.print_json({"file": out, "rows": len(rows)})
    else:
        terminal.say(f"Wrote {counted(len(rows), 'item')} to {out}.")
        terminal.hint(f"Fill in its column `object`, and run `kg-rz confirm {shlex.quote(out)}`.")


COMMANDS = (values, review)
