"""The commands for data that was merged from several sources: values."""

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


COMMANDS = (values,)
