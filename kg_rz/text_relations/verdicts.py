"""Decides whether two sentences contradict or support each other.

An entailment model assumes that its two sentences describe one scene. By itself it therefore takes
"Ann likes tea" to contradict "Ann likes chess". Three guards prevent that:

- The hypothesis starts with "Also,", so that it reads as a further fact.
- The plain sentences must contradict each other firmly, and in both directions.
- They must not be about different people or things.

That also lets a changed value pass, like "lives in Oslo" and "lives in Rome". `slots.py` finds
those pairs by their wording, and the judge then only has to agree that the two values differ.
"""

from collections.abc import Sequence
from typing import NamedTuple

from kg_rz.graph.signs import CONTRADICTION, SUPPORT
from kg_rz.text_relations import slots
from kg_rz.text_relations.models import Pair
from kg_rz.text_relations.scoring import Scorer
from kg_rz.text_relations.words import is_in, names_in

_LIKELY, _FIRM = 0.5, 0.9
_ENTAILS, _CONTRADICTS = 0, 1


class Relation(NamedTuple):
    """The sentence `source` supports `target`, or the two contradict each other."""

    source: str
    target: str
    sign: int
    #: The judge's probability. Of a contradiction's two directions, the lower.
    score: float
    #: "entailment", "opposite" or "changed value".
    reason: str


def relations(scorer: Scorer, pairs: Sequence[Pair]) -> list[Relation]:
    """The relations among these pairs. Most pairs cost one reading by the judge."""
    # The longer sentence is the premise, since it is the one that may entail the other.
    pairs = [(a, b) if (len(a), a) > (len(b), b) else (b, a) for a, b in pairs]
    changed = {pair for pair in pairs if slots.differ(*pair)}
    others = [pair for pair in pairs if pair not in changed and have_one_topic(*pair)]
    first = scorer.scores([(premise, f"Also, {hypothesis}") for premise, hypothesis in others])
    backing, opposed = (
        [pair for pair, score in zip(others, first[:, kind], strict=True) if score > _LIKELY]
        for kind in (_ENTAILS, _CONTRADICTS)
    )
    doubted = [*opposed, *sorted(changed)]
    again = [*backing, *doubted, *(pair[::-1] for pair in [*backing, *doubted])]
    plain = dict(zip(again, scorer.scores(again, "Checking").tolist(), strict=True))

    found = []
    for pair in doubted:
        score = min(plain[pair][_CONTRADICTS], plain[pair[::-1]][_CONTRADICTS])
        if score > (_LIKELY if pair in changed else _FIRM):
            reason = "changed value" if pair in changed else "opposite"
            found.append(Relation(*pair, CONTRADICTION, round(score, 3), reason))
    for pair in [*backing, *(one[::-1] for one in backing)]:
        if (score := plain[pair][_ENTAILS]) > _FIRM:
            found.append(Relation(*pair, SUPPORT, round(score, 3), "entailment"))
    return found


def have_one_topic(one: str, other: str) -> bool:
    """Whether the first name of either sentence is in the other, or one of them has no name.

    >>> have_one_topic("Ann likes tea.", "Bob hates tea.")
    False
    >>> have_one_topic("Ann sings.", "Bob has never heard Ann sing.")
    True
    """
    names = names_in(one), names_in(other)
    if not all(names):
        return True
    return is_in(names[0][0], other) or is_in(names[1][0], one)
