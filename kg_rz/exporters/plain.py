"""kg-rz's own JSON, and one CSV table with a row for each belief and each edge."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from kg_rz.common.table_files import guarded
from kg_rz.exporters.content import RESULTS, Content, fields, flat
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.graph.columns import free_name


def json_text(content: Content) -> Iterator[str]:
    yield '{"format": "kg-rz", "version": 1'
    for name, rows in (("beliefs", content.beliefs), ("edges", content.edges)):
        lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
        yield f',\n"{name}": [\n{lines}\n]'
    yield "}\n"


def csv_text(content: Content) -> Iterator[str]:
    rows = [
        {free_name(name, {"row"}): v for name, v in row.items()} | {"row": kind}
        for kind, table in (("belief", content.beliefs), ("edge", content.edges))
        for row in table
    ]
    names = fields(rows, ("row", *BELIEF_COLUMNS, *RESULTS, *EDGE_COLUMNS))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, names))
    writer.writerows([_cell(row.get(name, "")) for name in names] for row in rows)
    yield text.getvalue()


def _cell(value: Any) -> str:
    return guarded(value) if isinstance(value, str) else flat(value)
