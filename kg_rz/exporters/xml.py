"""GraphML and GEXF, for Cytoscape, Gephi and NetworkX."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from kg_rz.common.constants import STATUS_COLOURS
from kg_rz.common.progress import log
from kg_rz.exporters.content import WORDS, Content, Row, fields, flat

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ENDS = {"node": ("id",), "edge": ("source", "target")}


def graphml(content: Content) -> Iterator[str]:
    tables = {"node": _labelled(content.beliefs), "edge": _with_interaction(content.edges)}
    keys = {kind: _declared(rows, _ENDS[kind], kind[0]) for kind, rows in tables.items()}
    lines = [_HEAD, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n']
    for kind, declared in keys.items():
        for name, (key, type_) in declared.items():
            lines.append(
                f'<key id="{key}" for="{kind}" attr.name={quoteattr(name)} attr.type="{type_}"/>\n'
            )
    lines.append(f'<graph id={quoteattr(content.graph)} edgedefault="directed">\n')
    mixed = _mixed_pairs(content.edges)
    for kind, rows in tables.items():
        for row in rows:
            data = (_data(key, row[name]) for name, (key, _) in keys[kind].items() if name in row)
            head = _attributes(row, *_ENDS[kind])
            if kind == "edge" and (row["source"], row["target"]) in mixed:
                head += f' label="{WORDS[row["sign"]]}"'  # which Gephi takes for the edge's kind
            lines.append(f"<{kind} {head}>{''.join(data)}</{kind}>\n")
    yield _legal("".join(lines) + "</graph>\n</graphml>\n")


def gexf(content: Content) -> Iterator[str]:
    tables = {"node": _labelled(content.beliefs), "edge": content.edges}
    own = {"node": ("id", "label"), "edge": ("source", "target", "weight")}
    keys = {kind: _declared(rows, own[kind], kind[0]) for kind, rows in tables.items()}
    # More tools read 1.2, but only 1.3 gives an edge a kind.
    has_kinds = bool(_mixed_pairs(content.edges))
    space, version = (
        ("http://gexf.net/1.3", 1.3) if has_kinds else ("http://www.gexf.net/1.2draft", 1.2)
    )
    lines = [_HEAD, f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="{version}">\n']
    lines.append('<graph defaultedgetype="directed" mode="static">\n')
    for kind, declared in keys.items():
        lines.append(f'<attributes class="{kind}">\n')
        for name, (key, type_) in declared.items():
            lines.append(f'<attribute id="{key}" title={quoteattr(name)} type="{type_}"/>\n')
        lines.append("</attributes>\n")
    for kind, rows in tables.items():
        lines.append(f"<{kind}s>\n")
        for number, row in enumerate(rows):
            values = "".join(
                f'<attvalue for="{key}" value={quoteattr(flat(row[name]))}/>'
                for name, (key, _) in keys[kind].items()
                if name in row
            )
            more: Row = {"id": number} if kind == "edge" else {}
            if more and has_kinds:
                more["kind"] = WORDS[row["sign"]]
            head = _attributes(row | more, *own[kind], *more)
            look = _look(row) if kind == "node" else ""
            lines.append(f"<{kind} {head}><attvalues>{values}</attvalues>{look}</{kind}>\n")
        lines.append(f"</{kind}s>\n")
    yield _legal("".join(lines) + "</graph>\n</gexf>\n")


def _mixed_pairs(edges: list[Row]) -> set[tuple[str, str]]:
    """The pairs with edges of several signs. Gephi adds those up unless they differ in kind."""
    signs = Counter(key[:2] for key in {(e["source"], e["target"], e["sign"]) for e in edges})
    return {pair for pair, count in signs.items() if count > 1}


def _data(key: str, value: Any) -> str:
    text = flat(value)
    space = "" if text == " ".join(text.split()) else ' xml:space="preserve"'
    return f'<data key="{key}"{space}>{escape(text, {chr(13): "&#13;"})}</data>'


def _labelled(beliefs: list[Row]) -> list[Row]:
    """Copy each belief's text to `label`, which is what graph tools display."""
    return [{"label": row["text"]} | row if "text" in row else row for row in beliefs]


def _with_interaction(edges: list[Row]) -> list[Row]:
    """Add each edge's sign as a word in `interaction`, by which Cytoscape styles edges."""
    return [{"interaction": WORDS[row["sign"]]} | row for row in edges]


def _declared(rows: list[Row], without: tuple[str, ...], prefix: str) -> dict[str, tuple[str, str]]:
    """For each field its key, and the type that holds all of its values."""
    declared = {}
    for number, name in enumerate(name for name in fields(rows) if name not in without):
        kinds = {type(row[name]) for row in rows if name in row}
        type_ = "double" if kinds <= {int, float} else "string"
        declared[name] = (
            f"{prefix}{number}",
            {bool: "boolean", int: "long"}.get(kinds.pop(), type_) if len(kinds) == 1 else type_,
        )
    return declared


def _attributes(row: dict[str, Any], *names: str) -> str:
    return " ".join(f"{name}={quoteattr(flat(row[name]))}" for name in names if name in row)


def _look(belief: Row) -> str:
    r, g, b = bytes.fromhex(STATUS_COLOURS.get(belief.get("status", ""), "#999999")[1:])
    size = 5 + 25 * belief.get("confidence", 0)
    return f'<viz:color r="{r}" g="{g}" b="{b}"/><viz:size value="{size:.1f}"/>'


def _legal(text: str) -> str:
    text, replaced = _ILLEGAL.subn("\ufffd", text)
    if replaced:
        log.warning("XML cannot hold control characters, so each was written as U+FFFD.")
    return text
