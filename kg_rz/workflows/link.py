"""`link`: add to a graph the supports and contradictions between its texts, with no database."""

from typing import Any

import pandas as pd

from kg_rz.common import ranges
from kg_rz.common.constants import NEIGHBOURS
from kg_rz.common.progress import log
from kg_rz.common.settings import checked_option
from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.text_relations import finding
from kg_rz.text_relations.beliefs import Sentences
from kg_rz.workflows import files


def link(
    graph: files.Input | list[files.Input],
    *,
    judge: files.File | None = None,
    embedder: files.File | None = None,
    neighbours: int = NEIGHBOURS,
    scheduler: str | None = None,
    **options: Any,
) -> BeliefGraph:
    """Find supports and contradictions between the texts of beliefs. It needs the extra `text`.

    Args:
        graph: A `BeliefGraph` or anything else that `read` takes, such as a text file with a
            sentence on each line; or a list of these to merge.
        judge, embedder: The entailment model, and the model that finds similar sentences: each by
            its name on Hugging Face, or a folder. By default `KG_RZ_JUDGE` and `KG_RZ_EMBEDDER`, or
            else DeBERTa-v3-base and all-MiniLM-L6-v2.
        neighbours: How many of the most similar sentences each one is compared with.
        scheduler: The address of a Dask scheduler, whose workers then do the judging.
        **options: Any option of `read`.

    Returns:
        A copy of the graph with the edges that were found. Each has the `model`, its `score`, and
            the `reason`: "entailment", "opposite" or "changed value". A contradiction has an edge
            in each direction. Beliefs that an edge joins already get no other.

    Raises:
        KgRzError: The extra is not installed, a model cannot be fetched, or the cluster fails.
        InputError: A file cannot be read, or a folder holds no model of the right kind.

    Example:
        >>> linked = kg_rz.link("examples/notes.md")
        >>> sorted(set(linked.edges["reason"]))
        ['changed value', 'entailment', 'opposite']
    """
    count = checked_neighbours(neighbours)
    whole = files.read(*(graph if isinstance(graph, list | tuple) else [graph]), **options)
    beliefs, edges = whole.beliefs, whole.edges
    sentences = Sentences(beliefs, zip(edges["source"], edges["target"], strict=True))
    notes = remarks(sentences)
    with finding.scoring(judge, embedder, scheduler) as scorer:
        found = finding.find(scorer, sentences.texts, count, is_settled=sentences.is_settled)
    rows = pd.DataFrame(sentences.edges(found, scorer.judge.name))
    linked = BeliefGraph(beliefs, pd.concat([edges, rows]) if len(rows) else edges)
    linked.origin, linked.rules, linked.notes = whole.origin, whole.rules, whole.notes + notes
    for note in notes:
        log.warning(note)
    return linked


def checked_neighbours(value: Any) -> int:
    return int(checked_option("neighbours", ranges.count(1), value))


def remarks(sentences: Sentences) -> list[str]:
    if not sentences.without_text:
        return []
    return [f"Passed over {counted(sentences.without_text, 'belief')} with no sentence as text."]
