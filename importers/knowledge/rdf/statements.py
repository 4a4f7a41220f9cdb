"""Reads each triple as a belief. Named graphs are sources, and annotations are evidence."""

from collections import defaultdict
from typing import Any

from kg_rz.common.wording import counted
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.columns import free_name
from kg_rz.graph.signs import NEUTRAL, SUPPORT
from kg_rz.graph.statements import OWL, RDF, short

from ...builders.statement_graph import THIS_FILE, Key, Statements, statement_id
from ...documents.document import Document
from .dataset import Dataset

_HAS_ASSERTION = "http://www.nanopub.org/nschema#hasAssertion"
#: The predicates that name a source, in PROV and elsewhere, by the end of their IRI, best first.
_PROVENANCE = (
    "wasAttributedTo", "hadPrimarySource", "wasQuotedFrom", "wasDerivedFrom", "derivedFrom",
    "source", "statedIn", "accordingTo", "assertedBy", "statedBy",
)  # fmt: skip
_CONFIDENCE = ("confidence", "certainty", "credibility", "probability")
#: The three ways to describe a triple by its parts, and whether each denies it.
_DESCRIPTIONS = [
    ((f"{RDF}subject", f"{RDF}predicate", f"{RDF}object"), False),
    ((f"{OWL}annotatedSource", f"{OWL}annotatedProperty", f"{OWL}annotatedTarget"), False),
    ((f"{OWL}sourceIndividual", f"{OWL}assertionProperty", f"{OWL}targetIndividual"), True),
    ((f"{OWL}sourceIndividual", f"{OWL}assertionProperty", f"{OWL}targetValue"), True),
]
_DESCRIPTION_TYPES = {f"{RDF}Statement", f"{OWL}Axiom", f"{OWL}NegativePropertyAssertion"}


def read(document: Document, dataset: Dataset) -> BeliefGraph:
    found = Statements(document)
    found.names, found.sources = dataset.names(), dataset.graphs
    origins = _origins(dataset)
    if assertions := {key[2] for key in dataset.having(_HAS_ASSERTION)}:
        total = sum(map(len, dataset.graphs.values()))
        kept = {
            key: tuple(g for g in graphs if g in assertions)
            for key, graphs in dataset.graphs.items()
        }
        found.sources = dataset.graphs = {key: graphs for key, graphs in kept.items() if graphs}
        others = total - sum(map(len, dataset.graphs.values()))
        document.note(
            f"of {counted(total, 'triple')}, read the {others:,} outside the assertion graphs only "
            "for their provenance."
        )
    if origins and origins.keys() & {
        graph for graphs in set(dataset.graphs.values()) for graph in graphs
    }:
        for key, graphs in dataset.graphs.items():
            found.sources[key] = tuple(dict.fromkeys(origins.get(graph, graph) for graph in graphs))
    _read_annotations(document, dataset, found, origins)
    return found.build()


def _origins(dataset: Dataset) -> dict[str, str]:
    """Return the source of each resource that names any. Only the best is kept, to count once."""
    given = sorted(
        dataset.ending(*_PROVENANCE), key=lambda key: (_PROVENANCE.index(short(key[1])), key[2])
    )
    return {key[0]: key[2].strip()[:1000] for key in reversed(given) if key[2].strip()}


def _reifiers(dataset: Dataset) -> tuple[dict[str, list[Key]], set[Key]]:
    """Return the triples that each reifying node describes, and the triples that describe them."""
    stands_for, structure = defaultdict(list), set()
    for key in dataset.having(f"{RDF}reifies"):
        if key[2] in dataset.quoted:
            stands_for[key[0]].append(dataset.quoted[key[2]])
            structure.add(key)
    for parts, denied in _DESCRIPTIONS:
        given: dict[str, dict[str, Key]] = defaultdict(dict)
        for key in dataset.having(*parts):
            given[key[0]][key[1]] = key
        for node, keys in given.items():
            if len(keys) == len(parts):
                subject, predicate, value = (keys[part] for part in parts)
                stands_for[node].append((subject[2], predicate[2], value[2], value[3], denied))
                structure.update(keys.values())
    return stands_for, structure


def _read_annotations(
    document: Document, dataset: Dataset, found: Statements, origins: dict[str, str]
) -> None:
    """Turn each annotation of a triple into a belief that is evidence for that triple.

    If the annotation names a source, that source asserts the triple and the evidence is neutral, so
    that it does not count twice. A triple that is only quoted is a belief too, which its file does
    not assert.
    """
    stands_for, structure = _reifiers(dataset)
    if not stands_for:
        return
    said: dict[str, list[Key]] = defaultdict(list)
    graphs: dict[str, tuple[str, ...]] = {}
    for key in [key for key in found.sources if key[0] in stands_for]:
        graphs[key[0]] = found.sources.pop(key)
        if key not in structure and not (key[1] == f"{RDF}type" and key[2] in _DESCRIPTION_TYPES):
            said[key[0]].append(key)
    for node, triples in stands_for.items():
        fields = _fields(said[node], found.names)
        for key in triples:
            named = [graph for graph in graphs[node] if graph != THIS_FILE or key[4]]
            if node in origins:  # the named source asserts it, not the file
                found.sources[key] = tuple(s for s in found.sources.get(key, ()) if s != THIS_FILE)
            found.add(key, [origins[node]] if node in origins else named)
            if fields:
                name = "e" + statement_id((node, statement_id(key), "", None, False))[1:]
                found.add_evidence(name, key, NEUTRAL if node in origins else SUPPORT, fields)
    if annotations := sum(bool(keys) for keys in said.values()):
        what = counted(annotations, "annotation")
        document.note(f"read {what} of triples as evidence, and not as statements.")


def _fields(said: list[Key], names: dict[str, str]) -> dict[str, Any]:
    values: dict[str, list[str]] = defaultdict(list)
    for _, predicate, value, _, _ in said:
        values[short(predicate)].append(value)
    if not values:
        return {}
    words = (
        f"{name}: {', '.join(names.get(v) or short(v) for v in of)}" for name, of in values.items()
    )
    taken = ("id", "text", "kind", "credibility", "authority", "subject", "predicate", "object")
    fields: dict[str, Any] = {
        free_name(name, taken): of[0] if len(of) == 1 else of for name, of in values.items()
    }
    for stated in (values[name][0] for name in _CONFIDENCE if name in values):
        if cells.is_number(stated) and 0 <= cells.number(stated, ".") <= 1:
            fields["credibility"] = cells.number(stated, ".")
    return fields | {"text": "; ".join(words)}
