"""Writes Argdown. What its syntax cannot express goes into each belief's data, in braces."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from kg_rz.exporters.content import Content, Row
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

_RELATIONS = {SUPPORT: ("support", "+>"), CONTRADICTION: ("attack", "->"), NEUTRAL: ("neutral", "")}
_MARKUP = re.compile(r"[\\\[\]<>{}*_#@]|(?<=/)[/*]|(?<=[.:])[-AEv~^]")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ufeff\ufffe\uffff]+")
_NO_TITLE = re.compile(r"[\[\]<>{}\\]|(?<=/)[/*]")
# Within data, what could start a comment or a link, or end a line.
_NO_DATA = re.compile(r"[/<\[\]{}\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def write(content: Content) -> Iterator[str]:
    titles = _titles(content.beliefs)
    weights: dict[str, dict[tuple[int, str], float]] = defaultdict(lambda: defaultdict(float))
    for edge in content.edges:
        weights[edge["source"]][edge["sign"], titles[edge["target"]]] += edge["weight"]
    for belief in content.beliefs:
        data = dict(belief)
        name, text = data.pop("id"), str(data.pop("text", ""))
        words = _UNPRINTABLE.sub(" ", text).strip()
        own = weights[name].items()
        exact = {
            "belief_id": name if name != titles[name] else None,
            "wording": text if words != text or re.search("[#@]", text) else None,
            "weights": {f"{_RELATIONS[s][0]} {t}": w for (s, t), w in own if w != 1 or not s}
            or None,
        }
        data |= {key: value for key, value in exact.items() if value is not None}
        wording = ": " + _MARKUP.sub(r"\\\g<0>", words) if words else ""
        yield f"[{titles[name]}]{wording} {_data(data)}\n"
        yield from (f"  {_RELATIONS[sign][1]} [{title}]\n" for (sign, title), _ in own if sign)
        yield "\n"


def _titles(beliefs: list[Row]) -> dict[str, str]:
    """A unique title for each belief: its id, without the characters that a title cannot hold."""
    ids = [row["id"] for row in beliefs]
    titles = {n: _UNPRINTABLE.sub(" ", _NO_TITLE.sub(" ", n)).strip() or "belief" for n in ids}
    taken = {name for name in ids if titles[name] == name}
    for name in (name for name in ids if titles[name] != name):
        offers = (f"{titles[name]} {n}" if n > 1 else titles[name] for n in count(1))
        titles[name] = next(title for title in offers if title not in taken)
        taken.add(titles[name])
    return titles


def _data(value: Any) -> str:
    """A value as JSON, which is also YAML, with what Argdown would interpret escaped."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_data(k)}: {_data(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_data, value)) + "]"
    text = json.dumps(value, ensure_ascii=False)
    if isinstance(value, float):
        return re.sub(r"^(-?\d+)e", r"\1.0e", text)  # YAML takes 1e-05 for a word
    return _NO_DATA.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
