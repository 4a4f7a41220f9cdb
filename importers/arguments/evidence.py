"""Claims with their evidence, as JSON Lines or a JSON list. Edges lead from evidence to claim.

A claim's id is local to its file. The id of evidence names a document, the same in every file.
"""

from typing import Any

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import NEUTRAL

from ..builders import headers
from ..builders.argument_graph import ArgumentGraph
from ..builders.sentence_pairs import SentencePairs, sentence_id
from ..documents.document import Document, Format
from ..documents.json_items import Item

_EVIDENCE = ("evidences", "evidence", "cited_doc_ids")
_IS_EVIDENCE = {"kind": "evidence"}
_LABELS = ("gold_label", "label", "relation", "stance", "verdict")


def recognises(document: Document) -> bool:
    first = document.first_record()
    has_claim = isinstance(first.get("claim"), str) and first.keys() & {
        *_EVIDENCE,
        "id",
        "claim_id",
    }
    return bool(has_claim or _is_abstract(first) or _pair_keys(first))


def read(document: Document) -> BeliefGraph:
    pairs = SentencePairs(document)
    graph = pairs.graph
    for record in document.records():
        if keys := _pair_keys(record.fields):
            first, second, label = (record.fields[key] for key in keys)
            pairs.add(first, second, label, record.others(*keys), record.place)
        elif _is_abstract(record.fields):
            abstract = " ".join(str(sentence).strip() for sentence in record.values("abstract"))
            name = _document_id(record, record.fields["doc_id"])
            graph.claim(
                name, record.text("title"), {"abstract": abstract} | _IS_EVIDENCE, local=False
            )
        else:
            _read_claim(graph, record)
    return graph.build()


def _is_abstract(fields: dict[str, Any]) -> bool:
    """Whether a record is a document of SciFact's corpus, which is a separate file."""
    return {"doc_id", "title", "abstract"} <= fields.keys()


def _pair_keys(fields: dict[str, Any]) -> tuple[str, str, str] | None:
    texts = {headers.key(key): key for key, value in fields.items() if isinstance(value, str)}
    label = next((key for key in _LABELS if key in fields), None)
    for first, second in headers.SENTENCE_ENDS:
        if label and first in texts and second in texts:
            return texts[first], texts[second], label
    return None


def _read_claim(graph: ArgumentGraph, record: Item) -> None:
    text = record.required("claim")
    stated = record.text("claim_id") or record.text("id")
    name = stated or sentence_id(text)
    if graph.claims.get(name, {}).get("text", text) != text:
        raise record.error(f"the id {name!r} is used by another claim too. Give each its own.")
    more = record.others("claim", "claim_id", "id", *_EVIDENCE) | {"kind": "claim"}
    graph.claim(name, text, more, place=record.place, local=bool(stated))

    key = "evidences" if "evidences" in record.fields else "evidence"
    listed = record.fields.get(key) or {}
    if isinstance(listed, str) or (isinstance(listed, list) and set(map(type, listed)) == {str}):
        _read_texts(graph, record, name, [listed] if isinstance(listed, str) else listed)
    elif isinstance(listed, dict):
        _read_documents(graph, record, name, key)
    elif all(isinstance(entry, list) for entry in record.values(key)):
        _read_sets(graph, record, name, listed)
    else:
        _read_sentences(graph, record.children(key), name)


def _read_texts(graph: ArgumentGraph, record: Item, claim: str, texts: list[str]) -> None:
    """Plain sentences, each of which carries the claim's label."""
    label = next(filter(None, map(record.text, (*_LABELS, "claim_label"))), None)
    for text in filter(None, map(cells.text, texts)):
        graph.claim(sentence_id(text), text, _IS_EVIDENCE, place=record.place, local=False)
        graph.relate(sentence_id(text), claim, label, place=record.place)


def _read_sentences(graph: ArgumentGraph, entries: list[Item], claim: str) -> None:
    """Climate-FEVER: each piece of evidence has its text and a label of its own."""
    for entry in entries:
        text = entry.text("evidence") or entry.text("text") or entry.required("evidence")
        name = entry.text("evidence_id") or sentence_id(text)
        graph.claim(
            name,
            text,
            {"source": entry.text("article")} | _IS_EVIDENCE,
            place=entry.place,
            local=False,
        )
        own = "evidence", "text", "evidence_id", "article", "evidence_label", "label"
        more = entry.others(*own)
        if isinstance(more.get("votes"), list):  # a list in Neo4j cannot hold a null
            more["votes"] = [vote for vote in more["votes"] if vote is not None]
        label = entry.text("evidence_label") or entry.text("label")
        graph.relate(name, claim, label, more=more, place=entry.place)


def _read_documents(graph: ArgumentGraph, record: Item, claim: str, key: str) -> None:
    """SciFact: a document has rationales with a label, or is cited without one."""
    evidence, judged = record.child(key), set()
    for given in evidence.fields:
        judged.add(name := _document_id(record, given))
        graph.claim(name, more=_IS_EVIDENCE, local=False)
        single = isinstance(evidence.fields[given], dict)
        sentences: dict[str | None, list[Any]] = {}
        for rationale in [evidence.child(given)] if single else evidence.children(given):
            sentences.setdefault(rationale.text("label"), []).extend(rationale.values("sentences"))
        for label, numbers in sentences.items():
            graph.relate(
                name, claim, label, more={"sentences": numbers or None}, place=record.place
            )
    for name in (_document_id(record, given) for given in record.values("cited_doc_ids")):
        if name not in judged:
            graph.claim(name, more=_IS_EVIDENCE, local=False)
            graph.relate(name, claim, "cited", NEUTRAL, place=record.place)


def _read_sets(graph: ArgumentGraph, record: Item, claim: str, sets: list[list[Any]]) -> None:
    """FEVER: each set of Wikipedia sentences is one argument, with the claim's label."""
    for entries in sets:
        if not all(isinstance(entry, list) and len(entry) == 4 for entry in entries):
            raise record.error('expected evidence like [[[1, 2, "Page", 0]]]. Correct it.')
        if names := [f"{page}:{line}" for *_, page, line in entries if page is not None]:
            for name in names:
                graph.claim(name, more=_IS_EVIDENCE, local=False)
            graph.relate(names, claim, record.text("label"), place=record.place)


def _document_id(record: Item, given: Any) -> str:
    """Return a document's id with the prefix `doc:`, since a claim may have the same number."""
    try:
        return f"doc:{cells.identifier(given)}"
    except ValueError as error:
        raise record.error(f"the id of a document {error}") from None


FORMAT = Format(
    "claims with evidence as JSON lines: Climate-FEVER, SciFact, FEVER, sentence pairs",
    recognises,
    read,
)
