"""Tables as dictionaries of NumPy arrays.

Building a DataFrame takes milliseconds, which adds up over a thousand small files.
"""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz.common.dtypes import TEXT

Column: TypeAlias = NDArray[Any]
#: Arrays of one length. A missing value is NaN among floats, and None among objects.
Columns: TypeAlias = dict[str, Column]
_MANY = 2000


def objects(values: Collection[Any]) -> Column:
    """A one-dimensional object array of the values, even if they are lists themselves."""
    return np.fromiter(values, dtype=object, count=len(values))


def free_name(name: str, taken: Container[str]) -> str:
    """The name for a user's column or field. One that is `taken` gets `file_` in front.

    >>> free_name("status", {"status"}), free_name("speaker", {"status"})
    ('file_status', 'speaker')
    """
    while name in taken:
        name = f"file_{name}"
    return name


def nullable(column: "pd.Series[Any]") -> Column:
    """A column as objects, with None where a value is missing."""
    values = column.astype(object).to_numpy(copy=True)
    values[column.isna().to_numpy()] = None
    return values


def of_frame(frame: pd.DataFrame) -> Columns:
    def array(column: "pd.Series[Any]") -> Column:
        is_numeric = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
        return column.to_numpy() if is_numeric else nullable(column)

    return {str(name): array(column) for name, column in frame.items()}


def of_records(records: Sequence[Mapping[Any, Any]]) -> Columns:
    names = dict.fromkeys(name for record in records for name in record)
    return {str(name): objects([record.get(name) for record in records]) for name in names}


def to_frame(table: Columns, texts: Collection[str]) -> pd.DataFrame:
    """Convert to a DataFrame. The columns in `texts` get pandas' text type; others keep theirs."""
    return pd.DataFrame(
        {
            name: pd.Series(values, dtype=TEXT if name in texts else values.dtype)
            for name, values in table.items()
        },
        copy=False,
    )


def stated_rows(table: Columns) -> Iterator[dict[str, Any]]:
    """Each row as a mapping, without its missing values."""
    for row in zip(*(values.tolist() for values in table.values()), strict=True):
        yield {key: v for key, v in zip(table, row, strict=True) if v is not None and v == v}


def length(table: Columns) -> int:
    return len(next(iter(table.values()), ()))


def rows(table: Columns, chosen: Column) -> Columns:
    return {name: values[chosen] for name, values in table.items()}


def concatenated(tables: Iterable[Columns]) -> Columns:
    """Stack tables vertically, with missing values where a table lacks a column."""
    tables = list(tables)
    if len(tables) == 1:
        return dict(tables[0])
    kinds = {name: values.dtype.kind for table in tables for name, values in table.items()}
    return {
        name: np.concatenate(
            [
                table[name]
                if name in table
                else np.full(length(table), np.nan if kind == "f" else None)
                for table in tables
            ]
        )
        for name, kind in kinds.items()
    }


def places(ids: "pd.Index[Any]", names: "pd.Series[Any]") -> Column:
    """The position of each name in `ids`, or -1. A category is looked up only once."""
    if isinstance(names.dtype, pd.CategoricalDtype):
        known, codes = names.cat.categories, names.cat.codes.to_numpy(np.int32)
        return codes if ids.equals(known) else ids.get_indexer(known).astype(np.int32)[codes]
    return positions(ids, names)


def positions(ids: "pd.Index[Any]", names: Any) -> Column:
    """The position of each of these texts in `ids`, or -1."""
    codes, distinct = factorized(names) if len(names) > len(ids) else (slice(-1), names)
    found = ids.get_indexer(pd.Index(distinct, dtype=ids.dtype))
    return np.asarray(np.append(found, -1).astype(np.int32)[codes])


def factorized(values: Any) -> tuple[Column, Column]:
    """As `pd.factorize`, and several times as fast where many entries are the very same object."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return np.asarray(values.cat.codes), np.asarray(values.cat.categories, dtype=object)
    values = np.asarray(values, dtype=object)
    if len(values) < _MANY:
        return pd.factorize(values)
    codes, examples = by_identity(values)
    numbers, distinct = pd.factorize(examples)
    return numbers[codes], distinct


def by_identity(values: Column) -> tuple[Column, Column]:
    """A number for each entry of an array of objects, and the object that each number stands for.

    Such an array holds the objects' addresses, which are numbers and so quick to tell apart.
    """
    codes, addresses = pd.factorize(np.frombuffer(values.tobytes(), np.intp))
    example = np.empty(len(addresses), np.intp)
    example[codes] = np.arange(len(values))
    return codes, values[example]


def row_numbers(tables: Sequence[pd.DataFrame], names: Sequence[str]) -> list[Column]:
    """Give each row of each table an integer key, so that rows can be compared across tables.

    Two rows get the same key exactly if they agree in the columns `names`.
    """
    numbers: Column = np.zeros(sum(map(len, tables)), np.int64)
    for name in names:
        codes = _codes([table[name] for table in tables])
        numbers = pd.factorize(numbers * (codes.max(initial=0) + 2) + codes)[0]
    return np.split(numbers, np.cumsum([len(table) for table in tables[:-1]]))


def _codes(parts: "Sequence[pd.Series[Any]]") -> Column:
    """Factorize the parts together. If all have the same categories, their codes are reused."""
    if all(
        isinstance(part.dtype, pd.CategoricalDtype)
        and part.cat.categories.equals(parts[0].cat.categories)
        for part in parts
    ):
        return np.concatenate([part.cat.codes for part in parts], dtype=np.int64)
    values = np.concatenate([np.asarray(part) for part in parts])
    return (factorized(values) if values.dtype == object else pd.factorize(values))[0]
