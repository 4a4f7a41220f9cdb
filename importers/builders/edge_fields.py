"""Tells what the properties of an edge say of its statement: who makes it, when, and how surely.

Graphiti and LightRAG are known by the properties that they write, in a file or in Neo4j.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any

from kg_rz.common.constants import LEAST_DIMENSIONS
from kg_rz.common.wording import quoted
from kg_rz.graph import cells
from kg_rz.graph.statements import PERIOD
from kg_rz.graph.values import dates

from ..documents.document import Document
from . import headers, qualifiers

GRAPHITI, LIGHTRAG = "Graphiti", "LightRAG"
_MARKS = {GRAPHITI: {"name", "fact", "episodes"}, LIGHTRAG: {"description", "source_id"}}
_SOURCE_NAMES = re.compile(
    r"(file)?(data|database|primaryknowledge|knowledge)?sources?|provenance|(reported|asserted)by"
    r"|source(id|name|system|file|url|doc|document)s?"
)
_CONFIDENCE = "confidence conf probability certainty"
_SEPARATOR = "<SEP>"


def tool_of(fields: Collection[str]) -> str | None:
    """The tool that writes edges with these properties, if it is a known one."""
    return next((tool for tool, marks in _MARKS.items() if all(m in fields for m in marks)), None)


def is_embedding(field: str, value: Any) -> bool:
    """Whether a property is a vector that a model made of a text, which no reader can use."""
    if type(value) is str:
        return value[:1] in "[-0" and "embedding" in field.lower()
    if not (isinstance(value, list) and value and isinstance(value[0], float)):
        return False
    return len(value) >= LEAST_DIMENSIONS or bool(re.search("(?i)embedding|vector", field))


def source_fields(document: Document, fields: Iterable[str], can_choose: bool) -> list[str]:
    """The properties that name sources: the one that the user chooses, or those called so."""
    if can_choose and (chosen := document.options.column.get("source")):
        wanted = headers.key(chosen)
        if found := [
            f for f in fields if headers.key(f.removeprefix("file_")) == wanted or f == chosen
        ]:
            document.options.used_roles.add("source")
            return found
    return [field for field in fields if _SOURCE_NAMES.fullmatch(headers.key(field))]


def sources(value: Any, separator: str = "|") -> list[str]:
    """The sources that a property names, as a list or with a separator between them."""
    if isinstance(value, list):
        return [source for one in value for source in sources(one, separator)]
    text = None if isinstance(value, dict) else cells.text(value)
    return [part[:1000] for part in map(str.strip, text.split(separator)) if part] if text else []


def unquoted(text: str) -> str:
    """Early versions of LightRAG keep the quotes that the model put around each name."""
    return (text[1:-1].strip() if len(text) > 2 and text[0] == text[-1] == '"' else "") or text


class EdgeFields:
    """The meaning of one set of properties. `can_choose` lets the user name the source's."""

    def __init__(self, document: Document, fields: Collection[str], can_choose: bool) -> None:
        self._document, self.tool = document, tool_of(fields)
        self._sources = source_fields(document, fields, can_choose)
        self._periods = {
            role: (
                name,
                name == qualifiers.find(document, [name], role, qualifiers.SURE_NAMES[role]),
            )
            for role in (*PERIOD, "period")
            if (name := qualifiers.find(document, fields, role, qualifiers.names_of(role)))
        }
        self._confidence = qualifiers.find(
            document,
            [f for f in fields if f != "credibility"],
            "confidence",
            _CONFIDENCE + " fileconfidence",
        )
        self._negated = qualifiers.find(document, fields, "negated", "negated")

    def take(
        self, ends: tuple[str, str], predicate: str, more: dict[str, Any]
    ) -> tuple[tuple[str, str, str], dict[str, Any]]:
        """The terms of an edge's statement, and the other arguments of `Statements.state`.

        The properties that they come from are taken out of `more`.
        """
        said: dict[str, Any] = {}
        if self.tool == GRAPHITI:
            predicate = _text(more.pop("name")) or predicate
            said = {"text": _text(more.pop("fact")), "sources": sources(more.pop("episodes"))}
        elif self.tool == LIGHTRAG:
            ends, predicate, said = self._of_lightrag(ends, predicate, more)
        own = [field for field in self._sources if field in more]
        if own and not said.get("sources"):
            said["sources"] = [source for field in own for source in sources(more.pop(field))]
        if self._periods:
            said["period"] = self._period(more)
        if self._confidence and _is_share(more[self._confidence]):
            said["confidence"] = cells.number(more.pop(self._confidence), ".")
        if self._negated:
            said["negated"] = str(more.pop(self._negated)).lower() in ("true", "yes", "1")
        return (ends[0], predicate, ends[1]), said

    def _period(self, more: dict[str, Any]) -> tuple[Any, Any]:
        """A property with a vague name, like `from`, counts only where it holds a date."""
        found = {}
        for role, (field, is_sure) in self._periods.items():
            text = _text(value := more[field])
            if text and (is_sure or _is_date(text)):
                found[role] = value if type(value) is int else text
                del more[field]
                if not is_sure:
                    self._document.note(f"took the property {quoted(field)} for the {role}.")
        start, end = map(found.get, PERIOD)
        return (start, end) if start or end else (found.get("period"),) * 2

    def _of_lightrag(
        self, ends: tuple[str, str], predicate: str, more: dict[str, Any]
    ) -> tuple[tuple[str, str], str, dict[str, Any]]:
        """LightRAG's edges have no direction, so the end that the text names first is the subject.

        An edge may have several keywords. If a rule names one of them, that one is the predicate.
        """
        text = " ".join(_parts(more.pop("description")))
        listed = (word for part in _parts(more.pop("keywords", None)) for word in part.split(","))
        keywords = list(dict.fromkeys(filter(None, map(str.strip, listed))))
        if len(keywords) > 1 and (ruled := self._document.options.ruled(keywords)):
            more["keywords"], keywords = keywords, [min(ruled)]
        first, second = (text.casefold().find(end.casefold()) for end in ends)
        files = [name for name in _parts(more.pop("file_path", None)) if name != "unknown_source"]
        said = {"text": text, "sources": files or _parts(more.pop("source_id"))}
        is_turned = 0 <= second < first
        return (ends[::-1] if is_turned else ends), ", ".join(keywords) or predicate, said


def _parts(value: Any) -> list[str]:
    texts = (_text(value) or "").split(_SEPARATOR)
    return list(dict.fromkeys(unquoted(text) for text in map(str.strip, texts) if text))


def _text(value: Any) -> str | None:
    return None if isinstance(value, list | Mapping) else cells.text(value)


def _is_share(value: Any) -> bool:
    return (
        not isinstance(value, list | dict)
        and cells.is_number(value)
        and 0 <= cells.number(value, ".") <= 1
    )


@lru_cache(maxsize=100_000)
def _is_date(text: str) -> bool:
    return dates.parse(text) is not None
