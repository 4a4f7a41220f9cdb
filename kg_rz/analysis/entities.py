"""The entities that statements are about: they hold zones together, and give them their names."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.common.dtypes import TEXT
from kg_rz.core.arrays import Ints, Matrix, row_of_entries
from kg_rz.graph.columns import factorized, places
from kg_rz.graph.signs import NEUTRAL
from kg_rz.graph.statements import has_entity, item_term, short

_ENTITIES_IN_A_NAME, _PREDICATES_IN_A_NAME, _LONGEST_TERM = 3, 2, 40


class Mentions(NamedTuple):
    """Each mention of an entity: its belief, the entity's number, and 1 if that is the subject.

    `names` has those of the entities. A marker for no value mentions nothing.
    """

    belief: Ints
    entity: Ints
    is_subject: Ints
    names: "pd.Index[str]"

    @classmethod
    def of(cls, beliefs: pd.DataFrame) -> "Mentions":
        if "subject" not in beliefs:
            return cls(none := np.zeros(0, int), none, none, pd.Index([], dtype=TEXT))
        known = beliefs.reindex(columns=["subject", "object", "item_subject", "no_value"])
        subject = item_term(beliefs, "subject").to_numpy(object)
        counts = ~known["no_value"].eq(True).to_numpy() & pd.notna(subject)
        renamed = known.dropna(subset="item_subject").astype(TEXT).drop_duplicates("subject")
        has_thing = has_entity(beliefs).to_numpy() & counts
        things = known["object"][has_thing].astype(TEXT)
        if len(renamed):
            things = things.map(renamed.set_index("subject")["item_subject"]).fillna(things)
        entity, names = factorized(np.concatenate([subject[counts], things.to_numpy(object)]))
        belief = np.concatenate([np.flatnonzero(counts), np.flatnonzero(has_thing)])
        is_subject = (np.arange(len(belief)) < counts.sum()).astype(np.int8)
        return cls(belief, entity, is_subject, pd.Index(names, dtype=TEXT))


def anchors(
    mentions: Mentions, ids: "pd.Index[str]", edges: pd.DataFrame, connect: str
) -> "Matrix | None":
    """`Network.anchors` for this value of the setting `connect`."""
    if connect == "signed":
        return None
    belief, anchor, is_subject, names = mentions
    weight, count = 1.0 + is_subject, len(names)
    if connect == "all":
        neutral = edges[edges["sign"] == NEUTRAL]
        ends = np.sort([places(ids, neutral[end]) for end in ("source", "target")], axis=0)
        ends = np.unique(ends[:, ends[0] != ends[1]], axis=1)
        belief = np.concatenate([belief, *ends])
        anchor = np.concatenate([anchor, np.tile(count + np.arange(ends.shape[1]), 2)])
        weight, count = np.concatenate([weight, np.ones(ends.size)]), count + ends.shape[1]
    return sparse.csr_array((weight, (belief, anchor)), (len(ids), count)) if count else None


def zone_names(zones: Matrix, beliefs: pd.DataFrame, mentions: Mentions) -> "pd.Series[str]":
    """A name for each zone with statements, like `London, Ada Lovelace: born in, part of`.

    It has the leading entities, which are those that are frequent in the zone and rare outside,
    and then the most frequent predicates.
    """
    nothing = pd.Series(None, range(zones.shape[0]), dtype=TEXT)
    if "subject" not in beliefs or "predicate" not in beliefs or not zones.nnz:
        return nothing
    members, size = abs(zones), len(beliefs)
    belief, entity, _, names = mentions
    about = sparse.csr_array((np.ones(len(belief)), (belief, entity)), (size, len(names)))
    inside = sparse.csr_array(members @ about)
    inside.data = inside.data**2 / about.sum(axis=0)[inside.indices]
    topic, predicates = pd.factorize(item_term(beliefs, "predicate"), sort=True)
    said = np.flatnonzero(topic >= 0)
    saying = sparse.csr_array((np.ones(len(said)), (said, topic[said])), (size, len(predicates)))
    things = _leading(inside, names, _labels(beliefs), _ENTITIES_IN_A_NAME)
    verbs = _leading(members @ saying, predicates, {}, _PREDICATES_IN_A_NAME)
    return pd.Series(
        {zone: f"{things[zone]}: {verbs[zone]}" for zone in things.keys() & verbs}, dtype=TEXT
    ).reindex(nothing.index)


def _labels(beliefs: pd.DataFrame) -> dict[str, str]:
    found: dict[str, str] = {}
    for end in ("object", "subject"):
        named = beliefs.reindex(columns=[end, f"{end}_name"]).dropna().drop_duplicates(end)
        found |= dict(named.astype(TEXT).to_numpy().tolist())
    return found


def _leading(
    weights: Matrix, terms: "pd.Index[str]", labels: dict[str, str], most: int
) -> dict[int, str]:
    """For each row that has entries, the terms of its heaviest ones as one text."""
    row = row_of_entries(weights)
    order = np.lexsort((weights.indices, -weights.data, row))
    order = order[np.arange(len(order)) - weights.indptr[row] < most]
    found: dict[int, list[str]] = {}
    for zone, term in zip(
        row[order].tolist(), terms.take(weights.indices[order]).tolist(), strict=True
    ):
        found.setdefault(zone, []).append((labels.get(term) or short(term))[:_LONGEST_TERM])
    return {zone: ", ".join(own) for zone, own in found.items()}
