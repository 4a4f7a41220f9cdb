"""Recognises nodes that have no id of their own from one mirror to the next.

Neo4j's `elementId` does not do: a restore changes it, and a new node may get that of a deleted one.
A belief that went to the wrong node would take its history, and all changes to it, along. So each
such belief keeps a *fingerprint* of its node: short hashes of its labels, its text and its values.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from hashlib import blake2s
from itertools import count
from typing import Any, NamedTuple


class Earlier(NamedTuple):
    """A belief of the last mirror. It has no fingerprint if its node then had an id of its own."""

    id: str
    element: str
    fingerprint: str | None


def fingerprint(node: Mapping[str, Any], text: str | None) -> str:
    values = sorted(repr(item) for item in node.items() if item[0] != "labels")
    parts = [repr(node.get("labels")), text, *values]
    return " ".join(blake2s(p.encode(), digest_size=4).hexdigest() if p else "-" for p in parts)


def lasting_ids(
    nodes: Mapping[str, Mapping[str, Any]],
    prints: Mapping[str, str],
    markers: Mapping[str, str],
    earlier: Iterable[Earlier],
) -> dict[str, str]:
    """The belief of each node: the one that it had, or else a new one named by its `elementId`."""
    free = {belief.id: belief for belief in earlier}
    taken, found = set(free), dict[str, str]()

    def pair(
        of_node: Callable[[str], Hashable],
        of_belief: Callable[[Earlier], Hashable],
        fits: Callable[[str, Earlier], bool] = lambda _node, _belief: True,
    ) -> None:
        """Match the nodes and beliefs that have a key to themselves."""
        keys = {node: of_node(node) for node in nodes if node not in found}
        beliefs = {of_belief(belief): belief for belief in free.values()}
        uses = Counter([*keys.values(), *map(of_belief, free.values())])
        for node, key in keys.items():
            if key in beliefs and uses[key] == 2 and fits(node, beliefs[key]):
                found[node] = free.pop(beliefs[key].id).id

    def is_edited(node: str, belief: Earlier) -> bool:
        if belief.fingerprint is None:
            return belief.id == node or belief.id in map(str, nodes[node].values())
        (labels, text, *now), (labels_then, text_then, *then) = (
            one.split() for one in (prints[node], belief.fingerprint)
        )
        is_mostly_same = 2 * len(set(now) & set(then)) > len(then)
        return labels == labels_then and (text == text_then != "-" or is_mostly_same)

    pair(lambda node: (node, markers.get(node)), lambda belief: (belief.element, belief.id))
    pair(markers.get, lambda belief: belief.id)
    pair(lambda node: (node, prints[node]), lambda belief: (belief.element, belief.fingerprint))
    pair(prints.get, lambda belief: belief.fingerprint)
    pair(lambda node: node, lambda belief: belief.element, is_edited)
    for node in nodes.keys() - found.keys():
        names = (f"{node}#{number}" if number > 1 else node for number in count(1))
        found[node] = next(name for name in names if name not in taken)
    return found
