"""Wide tables: a row is an entity, and each of its cells is a statement about it.

    id, name,     built        gives        m1 name Old Mill
    m1, Old Mill, 1821                      m1 built 1821

The source of a statement is named in a column, or else is the sheet or the file.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BeliefGraph, Origin
from kg_rz.graph.columns import Column, Columns
from kg_rz.graph.rules import Rules

from ..builders import headers, qualifiers
from ..builders.statement_rows import read_columns
from ..documents.document import Document
from ..documents.options import RECORDS
from . import keys, recognising
from .collecting import Table, typed_values
from .unit_columns import with_units

#: The topic of `Document.shared` with the first few tables that may be wide.
_TABLES, _MOST_TABLES = "tables", 6
_DEFAULT_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|foglio|blad|planilha|лист) ?\d+")
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt):?")
_COUNTING_COLUMN = re.compile(r"(?i)|unnamed: \d+|#")


def overwrite_each_other(document: Document, tables: Sequence[Table]) -> bool:
    """Whether tables that read as beliefs are rather the records of several sources.

    They are if another table of the command gives other values for the same ids, or holds records
    with the same columns; and no file has edges, whose ends the tables could describe.
    """
    if not all(recognising.lists_things(table.layout) for table in tables):
        return False
    found = [_Records(document, table) for table in tables]
    shared = (
        (one.sheet, other, one.table.layout.names[one.table.layout.roles["id"]].strip(), is_wide)
        for one in found
        for other, is_wide in one.companions()
    )
    return any(
        (key in ours.cells and keys.disagree(ours, key, theirs))
        or (
            is_wide and len({*map(headers.key, ours.cells)} & {*map(headers.key, theirs.cells)}) > 1
        )
        for ours, theirs, key, is_wide in shared
    ) and not document.shared(recognising.EDGES)


def to_graph(document: Document, tables: Sequence[Table]) -> BeliefGraph:
    """The statements of a file's wide tables."""
    found, claims, places, chosen = [_Records(document, t) for t in tables], [], [], []
    origin: Origin | None = None
    for one in found:
        if key := one.key():
            own, rows = one.claims(key, _sheet_source(document, one.table) if found[1:] else None)
            claims.append(own)
            places += [(one.table, rows)]
            chosen += key[:1] if len(key) == 1 else []
            origin = origin or one.origin(key)
        elif len(found) > 1:
            document.note(f"skipped {one.table.name}, in which no column can be the key.")
    if not claims:
        raise found[0].no_key()

    def place(row: int) -> str:
        named = (f"{table.unit} {table.lines[at]}" for table, rows in places for at in rows)
        return next(islice(named, row, None))

    plain = replace(document.options, column={})
    inner = Document(document.path, b"", plain)
    graph = read_columns(inner, columns.concatenated(claims), place)
    graph.origin = origin
    graph.rules = Rules(keys=tuple(dict.fromkeys(chosen)) or ("",))
    return graph


class _Records:
    """One wide table. `sheet` has the columns that are not its source or its period."""

    def __init__(self, document: Document, table: Table) -> None:
        self.document, self.table = document, table
        self._cells = _by_heading(table)
        self._roles: dict[str, str] = {}
        for role, names in {
            "source": " ".join(headers.SURE_SOURCE_NAMES),
            **qualifiers.SURE_NAMES,
        }.items():
            self._take(role, names)
        self._take_if_telling("source", headers.SOURCE_NAMES)
        if not self._roles.keys() & qualifiers.SURE_NAMES.keys():
            self._take_if_telling("period", ["year", "period", *qualifiers.DOUBTFUL_PERIODS])
        self.sheet = self._sheet(self._roles)
        known = document.shared(_TABLES)
        if len(known) < _MOST_TABLES:
            known[self._name] = self.sheet, table.layout.is_wide

    def companions(self) -> list[tuple[keys.Sheet, bool]]:
        """The command's other tables, and whether each is known to be wide."""
        return [one for name, one in self.document.shared(_TABLES).items() if name != self._name]

    def key(self) -> list[str]:
        """The headings that together are the key. There is mostly one, and none if none will do."""
        options = self.document.options
        for given in options.keys:
            for parts in ([given], given.split("+")):
                if all(found := [self._heading(part.strip()) for part in parts]):
                    options.used_roles.add("id")
                    return found
        rules = options.remembered() | options.rules
        matched = {
            cell for file in options.rules.same_as for own in file.cells.values() for cell in own
        }
        ruled = recognising.ruled_columns(rules, list(self.sheet.cells))
        others = [sheet for sheet, _ in self.companions()]
        key = keys.choose(self.sheet, others, ruled, rules.keys, matched)
        return [key] if key else []

    def origin(self, key: list[str]) -> Origin:
        """The choices that a user can check, for the first table of a file."""
        return Origin(
            "",
            edges_once=True,
            reading=RECORDS,
            headings=tuple(self._cells),
            key=tuple(key),
            source_column=self._roles.get("source"),
        )

    def no_key(self) -> InputError:
        place = f"{self.table.unit} {self.table.layout.after}"
        if not len(self.table.lines):
            return self.document.error("no records follow the header. Add some.", place)
        return self.document.error(
            f"none of the columns {some(self.sheet.cells, 6)} can be the key, which names the "
            f"entity that a row describes. Choose it with {option(column={'id': 'NAME'})}, or "
            f"several with {option(column={'id': 'FIRST+SECOND'})}.",
            place,
        )

    def claims(self, key: list[str], source: str | None) -> tuple[Columns, Column]:
        """A claim for each cell that has a value, and the row that each is from."""
        parts = pd.DataFrame({name: self._cells[name] for name in key}, dtype=TEXT)
        parts = parts.apply(cells.whole_ids)
        subject = (
            parts.iloc[:, 0].str.cat(parts.iloc[:, 1:], " ", na_rep="")
            if key[1:]
            else parts.iloc[:, 0]
        )
        has_key = parts.notna().any(axis="columns").to_numpy()
        self._note_choices(key, source, has_key)
        if len(subject) > 1 and _TOTAL.fullmatch(str(subject.iloc[-1])):
            self.document.note(f"skipped the last row, {quoted(subject.iloc[-1])}, as a sum.")
            has_key = has_key & (subject.index < len(subject) - 1)
        stated = with_units({n: v for n, v in self.sheet.cells.items() if n not in key})
        if not stated:
            raise self.document.error(
                f"there is no column but the key {some(key)}, so the rows say nothing. Add one.",
                f"{self.table.unit} {self.table.layout.after}",
            )
        grid = np.column_stack(list(stated.values()))
        row, column = np.nonzero(pd.notna(grid) & has_key[:, None])
        found = {
            "subject": subject.to_numpy(dtype=object)[row],
            "predicate": columns.objects(stated)[column],
            "object": grid[row, column],
            "source": columns.objects([source]).repeat(len(row)),
        }
        for role, name in self._roles.items():
            values = self._cells[name]
            typed = (
                columns.objects(typed_values([v or "" for v in values]))
                if role != "source"
                else values
            )
            found[role] = typed[row]
        return found, row

    @property
    def _name(self) -> str:
        return f"{self.document.path}, {self.table.unit}"

    def _heading(self, given: str) -> str:
        """The heading that the user names, or numbers from 1; or nothing."""
        names = self.table.layout.names
        at = headers.chosen_roles(names, {"": given}).get("")
        return next((n for n in self._cells if at is not None and n == _heading(names, at)), "")

    def _take(self, role: str, known: str) -> None:
        options = self.document.options
        if role in options.column and (name := self._heading(options.column[role])):
            options.used_roles.add(role)
            self._roles[role] = name
        elif name := next(
            (n for k in known.split() for n in self._cells if headers.key(n) == k), ""
        ):
            self._roles[role] = name

    def _take_if_telling(self, role: str, known: Sequence[str]) -> None:
        """A heading like `year` or `seller` may be an attribute. It has the role only if an entity
        has a row for each of its values."""
        found = [name for key in known for name in self._cells if headers.key(name) == key]
        ruled = recognising.ruled_columns(self.document.options.rules, found)
        for name in (n for n in found if n not in {*ruled, *self._roles.values()}):
            if role in self._roles:
                return
            without, within = self._sheet(self._roles), self._sheet(self._roles | {role: name})
            chosen = [self._heading(given) for given in self.document.options.keys]
            key = next(filter(None, chosen), "") or min(within.cells, key=keys.rank, default="")
            if key in within.cells and within.distinctness(
                key
            ) >= keys.NEARLY_ALL >= without.distinctness(key):
                self._roles[role] = name

    def _sheet(self, roles: dict[str, str]) -> keys.Sheet:
        taken = pd.DataFrame(
            {name: self._cells[name] for name in roles.values()}, range(len(self.table.lines))
        )
        (within,) = columns.row_numbers([taken], list(roles.values()))
        return keys.Sheet({n: v for n, v in self._cells.items() if n not in taken}, within)

    def _note_choices(self, key: list[str], source: str | None, has_key: Column) -> None:
        whose = (
            f"the column {quoted(self._roles['source'])}"
            if "source" in self._roles
            else "the sheet"
            if source
            else "the file"
        )
        when = [name for role, name in self._roles.items() if role != "source"]
        self.document.note(
            f"read {self.table.name if source else 'the rows'} as records, with the key "
            f"{' + '.join(map(quoted, key))} and {whose} as the source."
            + f" Their period is in {some(when)}."
            * bool(when)
        )
        if not has_key.all():
            first = f"{self.table.unit} {self.table.lines[int(has_key.argmin())]}"
            self.document.note(
                f"skipped {counted(int((~has_key).sum()), 'row')} with no key, first at {first}."
            )


def _heading(names: Sequence[str], at: int) -> str:
    """A heading on one line. One that is missing or repeated is told by its column's number."""
    name = " ".join((cells.text(names[at]) or "").split())
    return f"{name} {at + 1}" if name and names[at] in names[:at] else name or f"column {at + 1}"


def _by_heading(table: Table) -> Columns:
    """The columns that hold anything, as trimmed text or None. An unnamed row count is left out."""
    found, names = {}, table.layout.names
    for at, column in enumerate(table.values):
        values = cells.each({"cell": column}, "cell", cells.text, "records")
        counts = not at and _COUNTING_COLUMN.fullmatch(names[at].strip())
        if counts and values.tolist() in ([*map(str, range(s, s + len(values)))] for s in (0, 1)):
            continue
        if pd.notna(values).any():
            found[_heading(names, at)] = values
    return found


def _sheet_source(document: Document, table: Table) -> str:
    """A sheet's name, after its file's if it is a default or another workbook has it too."""
    owner = document.options.shared.setdefault("sheets", {}).setdefault(table.sheet, document.path)
    is_own = owner == document.path and not _DEFAULT_SHEET.fullmatch(table.sheet)
    return table.sheet if is_own else f"{document.path.name}: {table.sheet}"
