"""Finds a changed value by the wording: two sentences that fill one *slot* in different ways.

A slot is something of which a subject has one at a time, such as a home or a price. No entailment
model tells "lives in" from "likes" in this respect, but English mostly shows it:

- by the verb: "Ann *lives in* Oslo", "The launch *starts at* 9";
- by a definite noun: "*Acme's CEO* is Lee", "*the budget* is $40,000";
- by a quantity in the present tense: "Bob has *two* children".

>>> differ("Ann lives in Oslo.", "Ann now resides in Rome with her dog.")
True
>>> differ("Ann likes tea.", "Ann likes chess."), differ("Ann ran 5 km.", "Ann ran 8 km.")
(False, False)
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from kg_rz.graph.values.text import tidy
from kg_rz.text_relations import grammar

#: A subject with more values than this in one slot has a list there, or a long history.
_MOST_VALUES = 12


class Filling(NamedTuple):
    """What a sentence puts in a slot. `slot` names the subject too."""

    slot: str
    value: str
    #: The words that limit when it holds, like "in summer".
    condition: str = ""


def differ(one: str, other: str) -> bool:
    """Whether the two sentences give different values for one slot, under the same condition."""
    return any(
        (a.slot, a.condition) == (b.slot, b.condition) and _are_unlike(a.value, b.value)
        for a in fillings(one)
        for b in fillings(other)
    )


def candidates(texts: Sequence[str]) -> set[tuple[int, int]]:
    """The pairs of positions whose texts fill the same slot, however unlike they are otherwise."""
    filling: dict[str, set[int]] = defaultdict(set)
    for at, text in enumerate(texts):
        for found in fillings(text):
            filling[found.slot].add(at)
    few = (sorted(own) for own in filling.values() if len(own) <= _MOST_VALUES)
    return {pair for own in few for pair in combinations(own, 2)}


@lru_cache(maxsize=2**16)
def fillings(text: str) -> tuple[Filling, ...]:
    """The slots that a sentence fills.

    >>> fillings("The CEO of Acme is Lee Park.")
    (Filling(slot='acme ceo', value='lee park', condition=''),)
    """
    words = grammar.FILLER.sub("", tidy(text).casefold().rstrip(".! ")).strip(", ")
    if len(words) > grammar.LONGEST or grammar.UNSURE.search(words):
        return ()
    return (*_by_verb(words), *_by_noun(words), *_by_quantity(words))


def _by_verb(words: str) -> Iterator[Filling]:
    for name, verb in grammar.VERBS.items():
        if (found := verb.fullmatch(words)) and (subject := _subject(found["subject"])):
            value, condition = _split(found["value"])
            yield Filling(f"{subject} {name} {_kind(value)}", value, condition)


def _by_noun(words: str) -> Iterator[Filling]:
    for form in grammar.DEFINITE:
        if not (found := form.fullmatch(words)):
            continue
        parts = found.groupdict()
        noun, owner = parts["noun"], parts.get("owner") or ""
        value, condition = _split(parts["value"])
        if grammar.ONE_OF_MANY.search(noun) or grammar.NO_VALUE.match(value):
            continue
        is_attribute = grammar.ATTRIBUTE.search(noun)
        if is_attribute or _kind(value) or grammar.COLOUR.fullmatch(value):
            slot = _subject(f"{owner} {noun}") + f" {_kind(value)}" * (not is_attribute)
            yield Filling(slot, value, condition)
        return


def _by_quantity(words: str) -> Iterator[Filling]:
    """The slot is the whole sentence, with a gap for one number or date."""
    if grammar.EVENT_OR_LIST.search(words):
        return
    found = list(grammar.QUANTITY.finditer(words))
    # A number before the verb names the subject, as in "room 12 is free".
    verb = grammar.PRESENT.search(words)
    found = [one for one in found if verb and one.start() > verb.start()]
    if len(found) == 1:
        before, after = words[: found[0].start()], words[found[0].end() :]
        yield Filling(_subject(f"{before} _ {grammar.PLURAL.sub('', after)}"), found[0][0])


def _subject(words: str) -> str:
    return " ".join(grammar.ARTICLE.sub(" ", words).split())


def _split(rest: str) -> tuple[str, str]:
    """The value at the start of the rest of a sentence, and the condition after it."""
    value = grammar.REMARK.split(rest)[0]
    condition = grammar.CONDITION.search(rest, 1)
    if condition is None or (_kind(value) and grammar.QUANTITY.search(condition[0])):
        return value, ""
    return value[: condition.start()], condition[0].strip()


def _kind(value: str) -> str:
    """So that "born in 1984" and "born in Lyon" fill different slots."""
    if grammar.CLOCK.match(value):
        return "time"
    return "number" if grammar.QUANTITY.match(grammar.LEAD_IN.sub("", value)) else ""


def _are_unlike(one: str, other: str) -> bool:
    """Neither value has all the words of the other, as "Oslo, Norway" has those of "Oslo"."""
    a, b = (set(re.findall(r"\w+(?:[.,:]\d+)*", _subject(value))) for value in (one, other))
    return not (a <= b or b <= a)
