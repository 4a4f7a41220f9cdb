"""Reads YAML and keeps the line of each value, so that an error can name it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import yaml

from kg_rz.common import short_files
from kg_rz.common.constants import DEPTH
from kg_rz.common.errors import InputError
from kg_rz.common.ranges import Domain
from kg_rz.common.wording import did_you_mean, quoted


class Loader(yaml.SafeLoader):
    """A loader that limits nesting, since PyYAML takes minutes to scan deeply nested brackets."""

    def fetch_flow_collection_start(self, TokenClass: Any) -> None:
        if self.flow_level >= DEPTH:
            raise RecursionError
        super().fetch_flow_collection_start(TokenClass)


@dataclass(frozen=True)
class Entry:
    """A value in the file, and the key that it stands under."""

    file: str
    key: str
    node: yaml.Node

    @classmethod
    def parse(cls, file: str, data: bytes) -> "Entry":
        """Parse a whole file. This only builds YAML's node tree, so no tag can create an object."""
        try:
            node = yaml.compose(_decoded(data), Loader)
        except (yaml.YAMLError, RecursionError) as error:
            mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
            place = f", line {mark.line + 1}" if mark else ""
            raise InputError(
                f"{file}{place}: this is not YAML{f' ({problem})' if problem else ''}. "
                "Check the brackets, and indent with spaces."
            ) from None
        if node is None:
            raise InputError(f"{file}: the file is empty. Write its keys, one on each line.")
        return cls(file, "the file", node)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.file}, line {self.node.start_mark.line + 1}: {problem}")

    def mapping(
        self, allowed: Collection[str] | None = None, required: Collection[str] = ()
    ) -> dict[str, "Entry"]:
        """The entries below this one. An allowed key may be in any case, with - for _."""
        if not isinstance(self.node, yaml.MappingNode):
            raise self.error(f"{self.key} must hold keys with values. Write them as `key: value`.")
        entries: dict[str, Entry] = {}
        for key_node, node in self.node.value:
            spelled = Entry(self.file, "a key", key_node)
            key = spelled.text() if allowed is None else spelled.among(allowed, self.key)
            if key in entries:
                raise spelled.error(f"{quoted(key)} stands twice in {self.key}. Keep one.")
            entries[key] = Entry(self.file, key, node)
        for key in required:
            if key not in entries:
                raise self.error(f"{self.key} has no {key!r}. Add it.")
        return entries

    def items(self) -> list["Entry"]:
        """The entries of a list, or a single value as a list of one."""
        if not isinstance(self.node, yaml.SequenceNode):
            return [self]
        if not self.node.value:
            raise self.error(f"the list of {self.key} is empty. Give it a value.")
        return [Entry(self.file, self.key, node) for node in self.node.value]

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error(f"{self.key} must be a single value here. Remove the brackets.")
        return str(self.node.value).strip()

    def among(self, names: Collection[str], where: str) -> str:
        """The one of `names` that this value spells."""
        if (text := self.text()) in names:
            return text
        for name in names:
            if name.casefold() in (text.casefold(), text.casefold().replace("-", "_")):
                return name
        mend = did_you_mean(text, names) or f"There are: {', '.join(names)}."
        raise self.error(f"there is no {quoted(text)} in {where}. {mend}")

    def value(self, domain: Domain) -> Any:
        text = self.text()
        is_flag = self.node.tag.endswith(":bool")
        try:
            return domain.parse(text.lower() in ("true", "yes", "on") if is_flag else text)
        except (ValueError, OverflowError):
            raise self.error(
                f"{self.key} must be {domain.description}, not {quoted(text)}."
            ) from None


def _decoded(data: bytes) -> str:
    try:
        return short_files.decoded(data)
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
