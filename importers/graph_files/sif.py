"""Cytoscape's SIF: a node, a relation, and its targets. A line with tabs is split only at them."""

import re

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary

from ..builders import headers
from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format

_END = re.compile(r"(?i)(participant|interactor|node|gene|protein|entity)[_ ]?[ab12]|(sub|ob)ject")
_SIGNS = {"1", "-1", "0", "+", "-", "+1"}


def recognises(document: Document) -> bool:
    """Whether the file is named `.sif`, or each row has a sign between two names."""
    if document.head and ".sif" in (suffix.lower() for suffix in document.path.suffixes):
        return True
    rows = [row for line in document.head.split("\n")[:200] if len(row := _cells(line)) > 1]
    return bool(rows) and all(len(r) > 2 and r[1] in _SIGNS and r[2][:1].isalpha() for r in rows)


def read(document: Document) -> BeliefGraph:
    graph = PropertyGraph(document)
    lines = [(place, line) for place, line in document.lines() if not line.startswith("#")]
    names = _header([_cells(line) for _, line in lines[:2]])
    if names:
        document.note(f"skipped the header {quoted(lines.pop(0)[1])}.")
    for place, line in lines:
        if len(names) > 3 and line.startswith("PARTICIPANT\t"):
            document.note(f"skipped the list of participants, from {place}.")
            break
        source, *rest = _cells(line)
        more: dict[str, str] = {}
        if len(names) > 3:  # the further columns describe the edge, and are no further targets
            more, rest = dict(zip(names[3:], line.split("\t")[3:], strict=False)), rest[:2]
        if len(rest) == 1:
            raise document.error(
                f"expected a node after the relation in {quoted(line)}. Add it, or get the file "
                "again if it was cut short.",
                place,
            )
        for name in [source, *rest[1:]]:
            graph.mention(name, {}, place)
        for target in rest[1:]:
            graph.edge(source, target, more | {"relation": rest[0]}, place)
    return graph.build(local=False)


def _header(rows: list[list[str]]) -> list[str]:
    """The first row, if it names the columns. SIF has no header, but many files do."""
    if len(rows) < 2 or len(first := rows[0]) < 3:
        return []
    ends = first[:3:2]
    is_named = headers.names_edges(ends) or all(map(_END.fullmatch, ends))
    # `gene1 activates gene2` is an edge.
    is_named &= Vocabulary().sign(first[1]) is None and first[1] not in ("pp", "pd", *rows[1])
    return first if is_named or headers.counts_columns(*rows) else []


def _cells(line: str) -> list[str]:
    line = line.strip()
    return [cell.strip() for cell in line.split("\t" if "\t" in line else None) if cell.strip()]


FORMAT = Format("Cytoscape's SIF", recognises, read, has_readings=True)
