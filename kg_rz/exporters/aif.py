"""AIF as AIFdb writes it. Weights and results are further fields, which other tools pass over."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from kg_rz.exporters.content import Content, Row
from kg_rz.graph.columns import free_name
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

_KINDS = {
    SUPPORT: ("RA", "Default Inference"),
    CONTRADICTION: ("CA", "Default Conflict"),
    NEUTRAL: ("MA", "Default Rephrase"),
}


def write(content: Content) -> Iterator[str]:
    nodes = [_claim(row) for row in content.beliefs]
    taken = {node["nodeID"] for node in nodes}
    # The importer judges by the ids whether they are local to the file. These are long enough to
    # look global, so only the beliefs' ids decide that.
    names = (name for n in count(1) if (name := f"relation-{n:07}") not in taken)
    links = []
    for name, (premises, target, sign, weight) in zip(names, _arguments(content), strict=False):
        kind, text = _KINDS[sign]
        nodes.append({"nodeID": name, "type": kind, "text": text, "weight": weight})
        links += [*((premise, name) for premise in premises), (name, target)]
    edges = [{"edgeID": str(n), "fromID": a, "toID": b} for n, (a, b) in enumerate(links, 1)]
    yield json.dumps(
        {"nodes": nodes, "edges": edges, "locutions": []}, ensure_ascii=False, indent=1
    )
    yield "\n"


def _claim(belief: Row) -> Row:
    own = {free_name(k, ("nodeID", "type")): v for k, v in belief.items()}
    # Readers decode HTML entities in a text, so escape whatever looks like one.
    text = re.sub(r"&(?=#?\w+;)", "&amp;", str(own.pop("text", "")))
    return {"nodeID": own.pop("id"), "type": "I", "text": text} | own


def _arguments(content: Content) -> Iterator[tuple[list[str], str, int, float]]:
    """Yield each AIF relation as (premises, target, sign, weight).

    Parallel edges are summed. Edges of one `group` and one weight become one linked argument.
    """
    parallel = defaultdict(list)
    for edge in content.edges:
        parallel[edge["source"], edge["target"], edge["sign"]].append(edge)
    linked = defaultdict(list)
    for (source, target, sign), edges in parallel.items():
        group = ("group", str(edges[0]["group"])) if "group" in edges[0] else ("alone", source)
        linked[group, target, sign, math.fsum(edge["weight"] for edge in edges)].append(source)
    for (_, target, sign, weight), premises in linked.items():
        yield premises, target, sign, weight * len(premises)
