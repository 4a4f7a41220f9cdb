"""Typed access to JSON objects, with errors that name the place in the file."""

from collections.abc import Callable
from typing import Any

from kg_rz.common.errors import InputError
from kg_rz.graph import cells


class Item:
    """One object. Each accessor refuses a value of the wrong kind, and names the place."""

    def __init__(self, value: Any, place: str, error: Callable[[str, str], InputError]) -> None:
        if not isinstance(value, dict):
            raise error("this must be an object, in { }.", place)
        self.fields: dict[str, Any] = value
        self.place, self._error = place, error

    def error(self, problem: str) -> InputError:
        return self._error(problem, self.place)

    def text(self, key: str) -> str | None:
        """A plain value as text, or None if there is none."""
        try:
            return cells.text(self.fields.get(key))
        except ValueError as error:
            raise self.error(f"the {key} {error}") from None

    def required(self, key: str) -> str:
        if (value := self.text(key)) is None:
            raise self.error(f'there is no "{key}". Add it, or remove the entry.')
        return value

    def child(self, key: str) -> "Item":
        """The object under a key. A missing one is empty."""
        return Item(self.fields.get(key) or {}, self._below(key), self._error)

    def values(self, key: str) -> list[Any]:
        """The list under a key. A missing one is empty."""
        if not isinstance(values := self.fields.get(key) or [], list):
            raise self._error("this must be a list, in [ ].", self._below(key))
        return values

    def children(self, key: str) -> list["Item"]:
        """The objects in the list under a key."""
        place = self._below(key)
        return [Item(v, f"{place}[{i}]", self._error) for i, v in enumerate(self.values(key))]

    def named(self, key: str) -> dict[str, "Item"]:
        """Return the members of the object under a key, by name. Each must be an object too."""
        parent = self.child(key)
        return {name.strip(): parent.child(name) for name in parent.fields}

    def others(self, *known: str) -> dict[str, Any]:
        """Return the fields that are not among `known` and are not empty."""
        return {
            k: v for k, v in self.fields.items() if k not in known and v not in (None, "", [], {})
        }

    def _below(self, key: str) -> str:
        return f"{self.place}{', ' if self.place.startswith('line') else '.'}{key}".lstrip(".")
