"""Tells each edge's sign from a stated sign, a label or a signed weight. It never guesses."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz.common.errors import InputError, RowError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells
from kg_rz.graph.columns import Columns, length

SUPPORT, NEUTRAL, CONTRADICTION = 1, 0, -1
EDGE_TYPES = {SUPPORT: "SUPPORTS", CONTRADICTION: "CONTRADICTS", NEUTRAL: "RELATES_TO"}
EVERY_OTHER = "*"
_MOST_LABELS = 10

_WORDS = {
    SUPPORT: """+ 1 support supports supporting sup pro for positive pos plus agree agrees agreement
        agreeswith confirm confirms corroborates entail entails entailment imply implies backs
        endorses supported evidencefor trust trusts friend ally
        activate activates activation stimulates increases directlyincreases upregulates""",
    CONTRADICTION: """- -1 contradict contradicts contradicting contradiction attack attacks
        attacking att con contra against negative neg minus disagree disagrees disagreement
        disagreeswith refute refutes rebut rebuts rebuttal oppose opposes conflict conflicts
        conflictswith deny denies refuted disputes undermines evidenceagainst distrust distrusts
        enemy foe inhibit inhibits inhibition represses repression decreases directlydecreases
        downregulates""",
    NEUTRAL: """0 neutral none related relatedto relates relatesto unrelated norelation rephrase
        rephrases mentions notenoughinfo notenoughinformation noinfo nei""",
}
_SIGNS = {word: sign for sign, words in _WORDS.items() for word in words.split()}


@lru_cache(maxsize=4096)
def label_key(label: str) -> str:
    """Normalize a label for look-up: ignore case and spacing, and read `+1.0` as `1`."""
    word = unicodedata.normalize("NFKC", label).casefold().strip().replace("−", "-")
    word = re.sub(r"\A([\d.,]+)-\Z", r"-\1", word)  # as some ledgers write it
    if cells.is_number(word):
        return f"{cells.number(word, ','):g}"
    return re.sub(r"[\s_-]+", "", word).rstrip(".") or word


class Vocabulary:
    """Gives the sign of an edge label: by the user's `--map`, or else by the usual words."""

    def __init__(self, mapping: Mapping[str, str | int] | None = None) -> None:
        self.mapped: dict[str, int] = {}
        for label, meaning in (mapping or {}).items():
            if label_key(str(meaning)) not in _SIGNS:
                raise SettingsError(
                    f"{option('map')} cannot make {quoted(label)} mean {quoted(meaning)}. "
                    "Choose support, contradiction or neutral."
                )
            self.mapped[label_key(str(label))] = _SIGNS[label_key(str(meaning))]
        self.every_other = self.mapped.pop(EVERY_OTHER, None)

    def sign(self, label: object) -> int | None:
        """What a label means, or None if it is unknown."""
        key = label_key(str(label))
        # The SIGNOR database adds a qualifier to these two words, as in `up-regulates activity`.
        word = next(
            (start for start in ("upregulates", "downregulates") if key.startswith(start)), key
        )
        return self.mapped.get(key, _SIGNS.get(word))

    def override(self, label: object) -> int | None:
        """What the user said that a label means, or None."""
        return self.mapped.get(label_key(str(label)))


def unknown_labels(counts: Counter[str | None]) -> list[str]:
    """The notes for edges that were kept as neutral because their label is unknown."""
    notes = [_unknown_label(label, times) for label, times in counts.most_common(_MOST_LABELS)]
    if (more := len(counts) - _MOST_LABELS) > 0:
        notes.append(f"kept the edges of {counted(more, 'more unknown label')} as neutral.")
    return notes


def _unknown_label(label: str | None, count: int) -> str:
    what = "no label" if label is None else f"the unknown label {quoted(label)}"
    mend = option(map={label or EVERY_OTHER: "support"})
    return (
        f"kept {counted(count, 'edge')} with {what} as neutral. "
        f"If that is wrong, pass {mend}, or the same with contradiction."
    )


def resolve(
    edges: Columns, vocabulary: Vocabulary, note: Callable[[str], None]
) -> tuple[NDArray[np.int8], NDArray[np.float64]]:
    """The sign and the absolute weight of each edge.

    The first of these that applies gives the sign: the user's map, the `sign` column, a known
    `type`, a negative weight, the map's `*`, and the sign of the weight in a table of signed
    weights.
    """
    count = length(edges)
    if count and not {"sign", "type", "weight"} & set(edges) and vocabulary.every_other is None:
        raise InputError(
            "the edges have no sign, type or weight, so support cannot be told from "
            f"contradiction. Name such a column with {option(column={'type': 'NAME'})}, or pass "
            f"{option(map={EVERY_OTHER: 'support'})}."
        )
    labels = cells.each(edges, "type", cells.text, "edges")
    weights = cells.number_column(edges, "weight", "edges")

    def meaning(column: str, lookup: Callable[[Any], int | None]) -> NDArray[np.float64]:
        def tell(value: Any) -> float:
            sign = None if cells.text(value) is None else lookup(value)
            return np.nan if sign is None else sign

        return cells.each(edges, column, tell, "edges").astype(float)

    def stated_sign(value: Any) -> int:
        if (sign := vocabulary.sign(value)) is None:
            raise ValueError(
                f"{quoted(value)} is none of 1, -1 and 0. Pass "
                f"{option(map={value: 'support'})} (or contradiction), "
                f"or {option(column={'weight': 'NAME'})} if the column holds signed weights."
            )
        return sign

    signs = meaning("type", vocabulary.override)
    for further in (meaning("sign", stated_sign), meaning("type", vocabulary.sign)):
        signs = np.where(np.isnan(signs), further, signs)

    negative = weights < 0
    if (clash := negative & (signs == SUPPORT)).any():
        raise RowError(
            "edges",
            int(clash.argmax()),
            f"the edge is a support, but its weight {weights[clash][0]:g} makes it a "
            "contradiction. Change one of the two.",
        )
    by_weight = np.isnan(signs) & negative
    signs[by_weight] = CONTRADICTION
    if vocabulary.every_other is not None:
        signs[np.isnan(signs)] = vocabulary.every_other
    unlabelled = pd.isna(labels) & np.isnan(signs)
    if "weight" in edges and (by_weight.any() or unlabelled.all()):
        if (silent := unlabelled & np.isnan(weights)).any():
            problem = "the edge has no weight, and nothing else gives its sign. Write 1 or -1."
            raise RowError("edges", int(silent.argmax()), problem)
        signs = np.where(np.isnan(signs), np.sign(weights), signs)

    for remark in unknown_labels(Counter(labels[np.isnan(signs)].tolist())):
        note(remark)
    if 0 < (missing := int(np.isnan(weights).sum())) < count:
        note(f"gave weight 1 to {counted(missing, 'edge')} with no weight.")
    return np.nan_to_num(signs).astype(np.int8), np.abs(np.nan_to_num(weights, nan=1.0))
