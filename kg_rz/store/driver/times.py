"""Carries dates and times to and from Neo4j as text, since the driver cannot hold them all.

It has no year before 1 or after 9999, knows other zones than the server, and gives `Z` back as the
zone `UTC`. So Neo4j itself writes and parses them. The queries use four macros for that:

- `PLAIN(value)` is the value, with dates and times as their ISO 8601 text.
- `THEIRS(entity)` lists a user's properties as `[key, plain value]`, without those that start with
  `rz_`. An embedding, which is a long list of floats, is only `[key]`.
- `EXACT(entity)` lists its properties as `[key, value]`, or `[key, texts, kind, is a list]`.
- `RESTORE_TIMES(entity)` sets the properties that `storable` has put into `rz_timed`.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from kg_rz.common.constants import LEAST_DIMENSIONS
from kg_rz.store.driver.values import from_json, to_json

_WAITING = "rz_timed"
_KINDS = {
    "DATE": "date",
    "LOCAL TIME": "localtime",
    "ZONED TIME": "time",
    "LOCAL DATETIME": "localdatetime",
}
_TIME = " | ".join([*_KINDS, "ZONED DATETIME"])
# The text of a moment in a named zone may have an offset with seconds, which Neo4j cannot parse.
# Before 1970, `epochSeconds` is rounded up, so the fraction is taken off first.
_TEXT = (
    "CASE WHEN t IS :: ZONED DATETIME "
    "THEN toString((t - duration({nanoseconds: t.nanosecond})).epochSeconds) "
    "+ ' ' + toString(t.nanosecond) + ' ' + t.timezone "
    "ELSE toString(t) END"
)
_PARSED = (
    f"CASE w[1] {' '.join(f'WHEN {kind!r} THEN {parse}(t)' for kind, parse in _KINDS.items())} "
    "ELSE datetime({epochSeconds: toInteger(split(t, ' ')[0]), "
    "nanosecond: toInteger(split(t, ' ')[1]), timezone: split(t, ' ')[2]}) END"
)
# Neo4j 5 denies that a stored list is a `LIST<DATE | …>`, so this looks at its first item.
_HAS_TIMES = f"coalesce(([] + @)[0], 0) IS :: {_TIME}"
_PLAIN = (
    f"CASE WHEN NOT {_HAS_TIMES} THEN @ "
    "WHEN @ IS :: LIST<ANY> THEN [t IN @ | toString(t)] ELSE toString(@) END"
)
_MACROS = {
    "PLAIN": _PLAIN,
    "THEIRS": "[k IN keys(@) WHERE NOT k STARTS WITH 'rz_' | "
    "CASE WHEN @[k] IS :: STRING | INTEGER | FLOAT THEN [k, @[k]] "
    f"WHEN @[k] IS :: LIST<FLOAT> AND size([] + @[k]) >= {LEAST_DIMENSIONS} THEN [k] "
    f"ELSE [k, {_PLAIN.replace('@', '@[k]')}] END]",
    "EXACT": f"[k IN keys(@) | CASE WHEN {_HAS_TIMES.replace('@', '@[k]')} "
    f"THEN [k, [t IN [] + @[k] | {_TEXT}], replace(valueType(([] + @[k])[0]), ' NOT NULL', ''), "
    "@[k] IS :: LIST<ANY>] ELSE [k, @[k]] END]",
    # Each entry has four lines: whether it is a list, the kind, the texts, and the key.
    "RESTORE_TIMES": f"FOREACH (entry IN @.{_WAITING} | FOREACH (w IN [split(entry, '\\n')] | "
    f"FOREACH (ts IN [[t IN split(w[2], ',') | {_PARSED}]] | "
    "SET @[substring(entry, size(w[0] + w[1] + w[2]) + 3)] = "
    f"CASE w[0] WHEN 'list' THEN ts ELSE ts[0] END))) REMOVE @.{_WAITING}",
}


def expanded(query: str) -> str:
    """A query with its macros written out."""
    call = rf"\b({'|'.join(_MACROS)})\(([\w\[\]]+)\)"
    return re.sub(call, lambda found: _MACROS[found[1]].replace("@", found[2]), query)


def as_json(exact: Iterable[list[Any]]) -> dict[str, Any]:
    """The properties that `EXACT` lists, as values that JSON can hold."""
    return {
        key: {"times": value, "kind": more[0], "is_list": more[1]} if more else to_json(value)
        for key, value, *more in exact
    }


def are_among(properties: Mapping[str, Any]) -> bool:
    """Whether `RESTORE_TIMES` has to follow the writing of these properties from `as_json`."""
    return any(isinstance(value, dict) and "times" in value for value in properties.values())


def storable(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Properties from `as_json` for the driver, with the dates and times gathered in `rz_timed`."""
    plain, waiting = {}, []
    for key, value in properties.items():
        if are_among({key: value}):
            shape = "list" if value["is_list"] else "one"
            waiting.append("\n".join([shape, value["kind"], ",".join(value["times"]), key]))
        else:
            plain[key] = from_json(value)
    return plain | ({_WAITING: waiting} if waiting else {})
