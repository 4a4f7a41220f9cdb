"""`link` as a change: makes edges of the relations that a model has found.

Judging takes long, so it is done beforehand on the graph as it was then, with no lock held.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kg_rz.analysis.result import workings_of
from kg_rz.common.constants import NEIGHBOURS
from kg_rz.common.fronts import command
from kg_rz.common.wording import counted
from kg_rz.graph.memos import Memo
from kg_rz.graph.patch import JUDGED, LINK, Edge, Edges
from kg_rz.graph.signs import SUPPORT
from kg_rz.text_relations import finding, models
from kg_rz.text_relations.beliefs import Sentences, digest
from kg_rz.text_relations.scoring import Scorer
from kg_rz.text_relations.verdicts import Relation
from kg_rz.workflows import files
from kg_rz.workflows.analyze import analyze
from kg_rz.workflows.change import remembering
from kg_rz.workflows.change.attempt import in_memory
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome
from kg_rz.workflows.change.readers import InMemory
from kg_rz.workflows.change.report import Change
from kg_rz.workflows.link import remarks


@dataclass(frozen=True)
class Judged:
    """The relations that the judge called `model` has found."""

    model: str
    relations: Sequence[Relation]


def link(found: Judged, draft: Draft) -> Outcome:
    sentences = open_pairs(draft)
    for remark in remarks(sentences):
        draft.note(remark)
    return propose(draft, sentences, found)


def judged(
    scorer: Scorer, sentences: Sentences, count: int, of: Collection[str] | None = None
) -> Judged:
    """Judge each of the sentences, or only those `of`, against the `count` most like it."""
    found = finding.find(scorer, sentences.texts, count, of, sentences.is_settled)
    return Judged(scorer.judge.name, found)


def tried(scorer: Scorer, count: int, sources: list[Any], options: dict[str, Any]) -> Change:
    """The report of linking files that are not stored."""
    options = {name: value for name, value in options.items() if name != "confirm"}
    before = workings_of(analyze(sources, **options))
    found = judged(scorer, open_pairs(Draft(InMemory(before), before)), count)
    return in_memory(before, lambda draft: [link(found, draft)])


def judged_at_once(
    memos: Sequence[Memo], drafted: Callable[[Callable[[Draft], Sentences]], Sentences]
) -> Judged | None:
    """Judge the sentences among the memos, if that can be done. `drafted` reads the graph."""
    texts = {files.sentence_row(memo.sentence)["text"] for memo in memos if memo.sentence}
    if not texts or models.is_turned_off() or not models.is_installed():
        return None

    def read(draft: Draft) -> Sentences:
        remembering.remember(draft, memos)
        return sentences_of(draft)

    with finding.scoring() as scorer:
        return judged(scorer, drafted(read), NEIGHBOURS, texts)


def remember(memos: Sequence[Memo], found: Judged | None, draft: Draft) -> list[Outcome]:
    """Remember the memos, with the edges that were `found` for their sentences."""
    outcome = remembering.remember(draft, memos)
    if found:
        return [replace(outcome, links=propose(draft, sentences_of(draft), found).links)]
    if any(memo.sentence for memo in memos):
        why = (
            f"KG_RZ_JUDGE is off. {command('link')} compares them."
            if models.is_turned_off()
            else f"that needs the optional extra `text`. {models.INSTALL}"
        )
        draft.note(f"Sentences were not compared with other beliefs: {why}")
    return [outcome]


def open_pairs(draft: Draft) -> Sentences:
    """Withdraw the proposals whose texts have changed since, and give what is left to judge."""
    text_of = Sentences(draft.graph().beliefs).text_of
    outdated = {
        pair
        for pair, judged_texts in draft.reader.linked()
        if judged_texts != digest(*(text_of.get(end, "") for end in pair))
    }
    draft.set_edges(
        {
            pair: [edge for edge in edges if edge.properties.get("origin") != LINK]
            for pair, edges in draft.between(outdated).items()
        }
    )
    if outdated:
        draft.note(f"Withdrew {counted(len(outdated), 'edge')}, since a text has changed.")
    return sentences_of(draft)


def sentences_of(draft: Draft) -> Sentences:
    """The draft's texts. A value is there in one spelling, and a marker for no value is not."""
    graph, before = draft.graph(), draft.before
    beliefs, edges = graph.beliefs, graph.edges
    is_left_out = beliefs.reindex(columns=["no_value"])["no_value"].eq(True)
    if pool := before.attribution.pool:
        is_left_out |= beliefs["id"].isin(before.ids[pool.lead != np.arange(len(before.ids))])
    joined = zip(edges["source"].tolist(), edges["target"].tolist(), strict=True)
    return Sentences(beliefs[~is_left_out], joined, draft.reader.declined())


def propose(draft: Draft, sentences: Sentences, found: Judged) -> Outcome:
    new: Edges = {}
    rows, seen = [], set()
    for row in sentences.edges(found.relations, found.model):
        pair, sign = (row.pop("source"), row.pop("target")), row.pop("sign")
        new[pair] = [Edge(sign, row | {"origin": LINK})]
        if sign == SUPPORT or pair[::-1] not in seen:
            seen.add(pair)
            texts = {"source_text": sentences.text_of[pair[0]]}
            texts["target_text"] = sentences.text_of[pair[1]]
            own = {key: value for key, value in row.items() if key not in (JUDGED, "weight")}
            rows.append({"source": pair[0], "target": pair[1], **texts, **own})
    draft.set_edges({pair: edges + new[pair] for pair, edges in draft.between(new).items()})
    supports = sum(row["type"] == "support" for row in rows)
    made = f"{counted(len(rows) - supports, 'contradiction')} and {counted(supports, 'support')}"
    rows.sort(key=lambda row: (row["type"], -row["score"]))
    return Outcome(f"link {counted(len(sentences.texts), 'sentence')}: {made}", links=rows)
