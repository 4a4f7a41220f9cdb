"""Reads back the beliefs and the edges that `kg-rz export` describes in RDF."""

from collections import defaultdict
from typing import Any
from urllib.parse import unquote

from kg_rz.common.fronts import option
from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import EXPORTED, RDF, XSD

from ...builders.property_graph import typed
from ...documents.document import Document
from ...native.exported import Rows, graph_of
from .dataset import Dataset


def recognises(dataset: Dataset) -> bool:
    return f"{EXPORTED}id" in dataset.predicates


def read(document: Document, dataset: Dataset) -> BeliefGraph:
    kinds = {key[0]: key[2] for key in dataset.having(f"{RDF}type")}
    kinds = {
        node: kind
        for node, kind in kinds.items()
        if kind in (f"{EXPORTED}Belief", f"{EXPORTED}Edge")
    }
    fields: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    others = 0
    for node, predicate, value, datatype, _ in dataset.graphs:
        if node not in kinds:
            others += 1
        elif predicate.startswith(EXPORTED):
            plain = unquote(value.removeprefix(f"{EXPORTED}belief:"))
            given = typed(value, datatype.removeprefix(XSD), document, node) if datatype else plain
            fields[node][unquote(predicate.removeprefix(EXPORTED))].append(given)
    rows: Rows = {"belief": [], "edge": []}
    for node, kind in kinds.items():
        row = {
            name: values[0] if len(values) == 1 else values for name, values in fields[node].items()
        }
        rows[kind.removeprefix(EXPORTED).lower()].append((node, row))
    if (more := others - sum("predicate" in row for _, row in rows["belief"])) > 0:
        document.note(
            f"skipped {counted(more, 'triple')} that kg-rz did not export. "
            f"{option(reading='statements')} reads every triple."
        )
    return graph_of(document, rows)
