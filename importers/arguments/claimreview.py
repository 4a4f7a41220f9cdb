"""Fact checks in schema.org's ClaimReview. A review supports or contradicts its claim.

They are read as plain JSON, since their contexts are remote and often broken.
"""

from collections.abc import Iterator
from typing import Any

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, label_key

from ..builders.argument_graph import ArgumentGraph
from ..builders.sentence_pairs import sentence_id
from ..documents.document import Document, Format
from ..documents.json_items import Item

_WORDS = {
    SUPPORT: """true mostlytrue correct accurate verdadero verdadeiro cierto vrai wahr richtig
        stimmt vero waar prawda doğru benar правда सच""",
    CONTRADICTION: """false mostlyfalse fake incorrect wrong pantsonfire fourpinocchios hoax falso
        bulo faux falsch stimmtnicht onwaar fałsz yanlış salah ложь фейк झूठ गलत خطأ زائف""",  # noqa: RUF001
    NEUTRAL: "halftrue mixture mixed unproven unverified",
}
_SIGNS = {label_key(word): sign for sign, words in _WORDS.items() for word in words.split()}


def recognises(document: Document) -> bool:
    return (
        document.is_json and 'claimReviewed"' in document.text and any(_reviews(document.json, ""))
    )


def read(document: Document) -> BeliefGraph:
    graph = ArgumentGraph(document)
    for place, fields in _reviews(document.json, ""):
        review = Item(fields, place, document.error)
        text, rating = review.required("claimReviewed"), _first(review, "reviewRating")
        author = _first(review, "author").text("name")
        speaker = _first(_first(review, "itemReviewed"), "author").text("name")
        graph.claim(
            claim := sentence_id(text), text, {"kind": "claim", "speaker": speaker}, local=False
        )

        word = rating.text("alternateName") or rating.text("name")
        label = word or rating.text("ratingValue")
        sign = _SIGNS.get(label_key(word).rstrip("!")) if word else None
        verdict = f"{author or 'A review'} rates this as {label or 'unrated'}: {text}"
        name = sentence_id(f"{verdict} {review.text('url')}")
        more = {
            "kind": "evidence",
            "source": author,
            "url": review.text("url"),
            "date": review.text("datePublished"),
        }
        graph.claim(name, verdict, more | {"asserted_by": author and [author]}, local=False)
        graph.relate(name, claim, label, _by_number(rating) if sign is None else sign, place=place)
    return graph.build()


def _reviews(value: Any, place: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each review with its place, at any depth: alone, in a list, a `@graph` or a feed."""
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _reviews(item, f"{place}[{index}]")
    elif isinstance(value, dict) and "claimReviewed" in value:
        yield place, value
    elif isinstance(value, dict):
        for key in (key for key in value if key != "@context"):
            yield from _reviews(value[key], f"{place}.{key}".lstrip("."))


def _first(item: Item, key: str) -> Item:
    """Return the object under a key. schema.org also allows a list of them, or a bare name."""
    value = item.fields.get(key)
    value = value[0] if isinstance(value, list) and value else value
    fields = value if isinstance(value, dict) else {"name": value or None}
    return Item(fields, item.place, lambda problem, _place: item.error(problem))


def _by_number(rating: Item) -> int | None:
    """Return the sign of a numeric rating, or None if it has no usable scale.

    The top quarter of the scale supports, the bottom quarter contradicts, and the rest is neutral.
    """
    texts = [rating.text(key) for key in ("worstRating", "ratingValue", "bestRating")]
    if not all(text and cells.is_number(text) for text in texts):
        return None
    worst, value, best = (cells.number(text, ",") for text in texts)
    if worst == best or not 0 <= (share := (value - worst) / (best - worst)) <= 1:
        return None
    return SUPPORT if share >= 0.75 else CONTRADICTION if share <= 0.25 else NEUTRAL


FORMAT = Format("fact checks in ClaimReview", recognises, read, specificity=4)
