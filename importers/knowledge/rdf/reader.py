"""RDF in all its syntaxes, through pyoxigraph. Nothing that a file names is fetched."""

from kg_rz.graph.belief_graph import BeliefGraph

from ...documents.document import Document, Format
from ...documents.options import NODES
from . import exported, nodes, statements, syntax


def read(document: Document) -> BeliefGraph:
    """Read RDF with its triples as beliefs, or its resources if they support or dispute others.

    The option `reading` overrides that choice. Without it, an export of kg-rz is read back as the
    graph that it describes.
    """
    triples = syntax.parse(document)
    if document.options.reading is None and exported.recognises(triples):
        return exported.read(document, triples)
    signs = nodes.Meanings(document, triples)
    reading = document.options.reading
    if reading == NODES or (reading is None and signs.are_used):
        return nodes.read(document, triples, signs)
    return statements.read(document, triples)


FORMAT = Format(
    "RDF: Turtle, N-Triples, N-Quads, TriG, RDF/XML and JSON-LD, with RDF-star",
    syntax.recognises,
    read,
    specificity=3,
    has_readings=True,
)
