"""Adds to the values of a wide table the units that its headings or its columns state."""

import re
from collections import Counter

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import cells
from kg_rz.graph.columns import Column, Columns, nullable
from kg_rz.graph.values import units

from ..builders import headers

_UNIT_IN_HEADING = re.compile(r"(.*\S)\s*[(\[](?:in )?([^()\[\]]+)[)\]]")
_UNIT_HEADING = re.compile(r"(.*?)(?:units?|uom|currency)")


def with_units(stated: Columns) -> Columns:
    """The values with their units, from a heading like `Length (km)` or a column `length unit`."""

    def measured(values: Column, unit: Column | str) -> Column:
        amounts = pd.Series(values, dtype=TEXT)
        joined = (amounts + " " + pd.Series(unit, amounts.index, TEXT)).where(
            amounts.str[-1].str.isdigit()
        )
        return nullable(joined.fillna(amounts))

    found = dict(stated)
    for before, name in zip(stated, list(stated)[1:], strict=False):
        if not (match := _UNIT_HEADING.fullmatch(headers.key(name))):
            continue
        of = [n for n in found if headers.key(n) == match[1]] if match[1] else [before]
        symbols = {symbol for symbol in stated[name] if symbol}
        if (
            of
            and of[0] in found
            and _are_amounts(found[of[0]])
            and all(map(units.unit_of, symbols))
        ):
            found[of[0]] = measured(found[of[0]], found.pop(name))
    bare = {
        name: match[1] if (match := _UNIT_IN_HEADING.fullmatch(name)) else name for name in found
    }
    uses = Counter(bare.values())
    renamed = {}
    for name, values in found.items():
        match = _UNIT_IN_HEADING.fullmatch(name)
        if match and uses[match[1]] == 1 and _are_amounts(values) and units.unit_of(match[2]):
            renamed[match[1]] = measured(values, match[2])
        else:
            renamed[name] = values
    return renamed


def _are_amounts(values: Column) -> bool:
    some_values = [value for value in values[:200] if value]
    return 2 * sum(map(cells.is_number, some_values)) >= len(some_values)
