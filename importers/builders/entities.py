"""Names the nodes of a property graph as entities, which statements are about."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from kg_rz.common.wording import counted, some
from kg_rz.graph import cells
from kg_rz.graph.values.subjects import joined

from ..documents.document import Document
from . import headers

#: The properties that can name a node, best first.
_NAMING = """label name title preflabel bel fullname displayname text claim statement entityid id
    content description""".split()  # noqa: SIM905
_LONGEST_NAME = 1000


class Label(NamedTuple):
    """What people call a node, and the property that says so."""

    field: str
    text: str


def labels(document: Document, nodes: Mapping[str, Mapping[str, Any]]) -> dict[str, Label]:
    """The label of each node that has one. Persons may have a `name`, and films a `title`."""
    chosen = headers.key(document.options.column.get("text", ""))
    order = {key: rank for rank, key in reversed(list(enumerate([chosen, *_NAMING])))}
    fields = {field for node in nodes.values() for field in node if headers.key(field) in order}
    offers = []
    for field in sorted(fields):
        values = ((name, node.get(field)) for name, node in nodes.items())
        texts = {n: t for n, v in values if isinstance(v, str | int) and (t := cells.text(v))}
        is_chosen = headers.key(field) == chosen
        document.options.used_roles.update(["text"] * is_chosen)
        # A `label` like Person, which most nodes share, is rather their kind.
        is_kind = not is_chosen and 2 * len(set(texts.values())) <= len(texts)
        offers.append(
            (is_kind and headers.key(field) == "label", order[headers.key(field)], field, texts)
        )
    found: dict[str, Label] = {}
    for _, _, field, texts in sorted(offers, reverse=True):
        found.update({name: Label(field, text) for name, text in texts.items()})
    return found


def by_label(
    document: Document,
    nodes: Iterable[str],
    known: Mapping[str, Label],
    same: list[tuple[str, str]],
    marked: Callable[[str, str], str],
) -> dict[str, str]:
    """Name each node by its label, since an id like 0, 1 or 2 means nothing anywhere else.

    Nodes that share a label are different entities, unless the pairs `same` join them all. Those,
    and the nodes that have no label, get the name that `marked` makes of their id and label.
    """
    texts = {name: known[name].text[:_LONGEST_NAME] if name in known else "" for name in nodes}
    uses, leader = Counter(texts.values()), joined(same) if same else {}
    entities = defaultdict(set)
    for name, text in texts.items():
        if uses[text] > 1:
            entities[text].add(leader.get(name, name))
    shared = {text for text, own in entities.items() if text and len(own) > 1}
    if shared:
        document.note(
            f"has {counted(len(shared), 'name')} that several nodes share: {some(sorted(shared))}. "
            "They count as different entities, unless a relationship SAME_AS joins them."
        )
    return {n: marked(n, text) if not text or text in shared else text for n, text in texts.items()}
