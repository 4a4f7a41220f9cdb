"""Tells Wikidata's JSON and RDF from other files, and reads those that fit in memory."""

import re

from kg_rz.graph.belief_graph import BeliefGraph

from ...documents.document import Document, Format
from ..rdf import syntax
from . import entities, triples

_STATEMENT_NODES = re.compile(
    r"wikibase:rank\s|wikiba\.se/ontology#rank\b|\sps:P\d|/prop/statement/P\d"
)


def recognises(document: Document) -> bool:
    """RDF that has only the best values, as `wdt:`, is plain RDF unless it is to be filtered."""
    if not syntax.recognises(document):
        return entities.recognises(document)
    if "/prop/" not in document.text[:100_000]:
        return False
    is_filtered = bool(document.options.properties or document.options.entities)
    return is_filtered or bool(_STATEMENT_NODES.search(document.text))


def read(document: Document) -> BeliefGraph:
    if document.is_json and not syntax.recognises(document):
        return entities.read(document)
    parsed = syntax.parse(document).graphs
    return triples.read(document, lambda: parsed)


FORMAT = Format("Wikidata as JSON or RDF, also its dumps", recognises, read, specificity=4)
