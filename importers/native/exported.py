"""The CSV table and the Cypher script that `kg-rz export` writes."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any

from kg_rz.common.errors import InputError, RowError
from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph

from ..documents.document import Document, Format
from ..tables.collecting import typed_values
from ..tables.layout import SAMPLE_ROWS

_TELLING = {"row", "id", "text", "accepted", "side", "source", "target", "sign"}
_SCRIPT = "// Beliefs and edges from kg-rz"
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|`((?:[^`]|``)*)`')
Rows = dict[str, list[tuple[str | None, dict[str, Any]]]]


def graph_of(document: Document, rows: Rows) -> BeliefGraph:
    """Make a graph of the `(place, row)` pairs that `rows` has under `belief` and `edge`."""
    beliefs, edges = ([row for _, row in rows[kind]] for kind in ("belief", "edge"))
    try:
        return BeliefGraph(beliefs, edges, map=document.options.map)
    except RowError as error:
        raise document.error(error.problem, rows[error.table[:-1]][error.row][0]) from None
    except InputError as error:
        raise document.error(str(error)) from None


def _header(text: str) -> tuple[int, str] | None:
    """How many lines stand above the header, and the separator."""
    for above, line in enumerate(text.lower().split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]):
        for separator in ",;\t|" * ("accepted" in line):
            if {cell.strip(' "') for cell in line.split(separator)} >= _TELLING:
                return above, separator
    return None


def read_table(document: Document) -> BeliefGraph:
    if not (header := _header(document.head)):
        raise document.error("expected the header that `kg-rz export` writes.", "line 1")
    above, separator = header
    if above:
        document.note(f"skipped {counted(above, 'line')} above the header.")
    text = io.StringIO("\n" * above + document.text.split("\n", above)[-1])
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        found = [
            (f"line {reader.line_num}", _unmarked(row)) for row in reader if "".join(row).strip()
        ]
    except csv.Error as error:
        problem = f"the quotes do not match ({error}). Correct them, or get the whole file."
        raise document.error(problem, f"line {reader.line_num}") from None
    own = ("row", *BELIEF_COLUMNS, *EDGE_COLUMNS)
    names = [name.lower() if name.lower() in own else name for name in found.pop(0)[1]]
    if len(set(names)) < len(names) or "row" not in names:
        raise document.error(
            "each column needs a name of its own. Rename one.", f"line {above + 1}"
        )
    for place, cells in found:
        if len(cells) != len(names) or cells[names.index("row")].lower() not in ("belief", "edge"):
            problem = f"expected {len(names)} cells, with belief or edge in the column row."
            raise document.error(f"{problem} Correct the row, or get the whole file.", place)
    table = [[cells[n] for _, cells in found] for n in range(len(names))]
    values = [c if name in own else typed_values(c) for name, c in zip(names, table, strict=True)]
    rows: Rows = {"belief": [], "edge": []}
    for (place, _), *cells in zip(found, *values, strict=True):
        row = {n: v for n, v in zip(names, cells, strict=True) if v not in (None, "")}
        rows[row.pop("row").lower()].append((place, row))
    return graph_of(document, rows)


def read_script(document: Document) -> BeliefGraph:
    """Read the rows of data in an exported Cypher script. No query is run."""
    rows: Rows = {"belief": [], "edge": []}
    waiting, place, line = [], None, ""
    for place, line in document.lines():
        if line.startswith("{"):
            text = _TOKEN.sub(
                lambda t: t[0] if t[1] is None else json.dumps(t[1].replace("``", "`")), line
            )
            try:
                waiting.append((place, json.loads(text.removesuffix(","))))
            except (ValueError, RecursionError):
                problem = "this is no row as kg-rz writes them. Get the whole file, unedited."
                raise document.error(problem, place) from None
        elif line.startswith(("CREATE (b:", "CREATE (a)")):
            rows["belief" if line.startswith("CREATE (b:") else "edge"] += waiting
            waiting = []
    if waiting or not line.endswith(";"):
        raise document.error("the script ends within a statement. Get the whole file.", place)
    return graph_of(document, rows)


def _unmarked(cells: Iterable[str]) -> list[str]:
    """Remove the apostrophe that the export puts before a cell that looks like a formula."""
    return [
        re.sub(r"^'(?=\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|['\t\r])", "", c).strip() for c in cells
    ]


TABLE = Format(
    "The CSV of `kg-rz export`", lambda d: bool(_header(d.head)), read_table, specificity=5
)
SCRIPT = Format(
    "The Cypher of `kg-rz export`", lambda d: d.head.startswith(_SCRIPT), read_script, specificity=5
)
