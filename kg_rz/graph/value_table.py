"""The table of `values`, which has a row for each item, and its wide form.

A result in memory and a graph in Neo4j both start from a row for each winning value.
"""

import os
from collections.abc import Callable, Iterable, Mapping

import pandas as pd

from kg_rz.common.constants import VERDICTS
from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import NotFoundError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.output import save
from kg_rz.common.output_formats import TABLES, format_of
from kg_rz.common.progress import log
from kg_rz.common.table_files import table_bytes
from kg_rz.common.wording import counted, did_you_mean, either, quoted
from kg_rz.graph import cells
from kg_rz.graph.columns import free_name
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import PERIOD, short
from kg_rz.graph.values.predicates import Predicates

ITEM = ["subject", "predicate", *PERIOD]
COLUMNS = [
    *("subject", "predicate", "object", "probability", "sources", "verdict"),
    *("runner_up", "runner_up_probability", *PERIOD, "id"),
]
#: The columns that may hold an entity's id, and those for its name.
NAMES = {name: f"{name}_name" for name in ("subject", "object", "runner_up")}
#: What stands between the values of an item that has several.
BETWEEN = "; "

_NUMBERS = ("probability", "runner_up_probability")


def one_row_each(winners: pd.DataFrame) -> pd.DataFrame:
    """Sort the winning values by item, and join those of one item in a row.

    Such a row has all their sources, and the other columns of its least probable value.
    """
    texts = [name for name in COLUMNS if name not in (*_NUMBERS, "sources")]
    rows = winners[COLUMNS].astype(dict.fromkeys(texts, TEXT) | dict.fromkeys(_NUMBERS, float))
    rows = rows.astype({"sources": object}).sort_values([*ITEM, "object", "id"], ignore_index=True)
    if not (shared := rows.duplicated(ITEM, keep=False)).any():
        return rows
    several = rows[shared]
    item = (~several.duplicated(ITEM)).cumsum()
    weakest = several["probability"].fillna(0).groupby(item).idxmin()
    objects: dict[int, list[str]] = {}
    sources: dict[int, set[str]] = {}
    for number, value, own in zip(item, several["object"], several["sources"], strict=True):
        objects.setdefault(number, []).append(value)
        sources.setdefault(number, set()).update(own)
    joined = rows.loc[weakest].assign(
        object=pd.Series(map(BETWEEN.join, objects.values()), weakest, TEXT),
        sources=pd.Series(map(sorted, sources.values()), weakest, object),
    )
    return pd.concat([rows[~shared], joined]).sort_index(ignore_index=True)


def with_names(
    rows: pd.DataFrame, look_up: Callable[[list[str]], Mapping[str, str]]
) -> pd.DataFrame:
    """Add the columns `NAMES` if any entity in the rows has a name, as Q42 has Douglas Adams."""
    texts = rows[list(NAMES)].to_numpy(object).ravel()
    ids = {one for text in set(texts) if isinstance(text, str) for one in text.split(BETWEEN)}
    names = {k: name for k, name in look_up(sorted(ids)).items() if k in ids and name != short(k)}
    if not names:
        return rows

    def named(text: str) -> str | None:
        parts = text.split(BETWEEN)
        return BETWEEN.join(names.get(p, p) for p in parts) if names.keys() & parts else None

    found = {
        new: rows[old].map(named, na_action="ignore").astype(TEXT) for old, new in NAMES.items()
    }
    return rows.assign(**found)


def verdicts(given: str | Iterable[str] | None) -> list[str] | None:
    """The verdicts that a user asks for, or None for all."""
    words = [given] if isinstance(given, str) else given or ()
    named = [word.lower().replace("-", " ").replace("_", " ") for word in words]
    for name in (name for name in named if name not in VERDICTS):
        choice = either(map(repr, VERDICTS))
        raise SettingsError(f"{option('verdict')} must be {choice}, not {quoted(name)}.")
    return named or None


def pick_subjects(name: str, known: pd.DataFrame) -> list[str]:
    """The subjects that a user means, by the names that they go by.

    `known` has a `spelling` and perhaps a `label` for each `subject`. An exact match wins, then one
    in another letter case. Otherwise all subjects that contain `name` are meant.
    """
    piece, texts = cells.text(name) or "", known[["subject", "spelling", "label"]].astype(TEXT)
    folded = texts.assign(short=texts["spelling"].map(short)).apply(lambda c: c.str.lower())
    for fits in (
        texts == piece,
        folded == piece.lower(),
        folded.apply(lambda column: column.str.contains(piece.lower(), regex=False)),
    ):
        if len(known) and (found := fits.any(axis="columns")).any():
            return sorted(set(texts["subject"][found]))
    raise NotFoundError(f"No subject has {quoted(name)} in its name. Try a shorter piece.")


def pick_predicates(name: str, known: Iterable[str]) -> list[str]:
    """The predicates that a user means, among those that are `known`."""
    names = list(known)
    if found := Predicates(pd.Series(names, dtype=TEXT), Rules(exact=True)).named(name):
        return found
    mend = did_you_mean(name, map(short, names), quoted) or f"{command('values')} lists them."
    raise NotFoundError(f"No item has the predicate {quoted(name)}. {mend}")


def widened(rows: pd.DataFrame) -> pd.DataFrame:
    """One record for each subject, with a column for each predicate.

    Values with a period are in a further record for each period of the subject.
    """
    if open_cells := int(rows["verdict"].isin(["tied", "disputed"]).sum()):
        log.warning(
            f"The value in {counted(open_cells, 'cell')} is tied or disputed. "
            f"{command('values', verdict=['tied', 'disputed'])} lists them."
        )
    key = ["subject", *(PERIOD if rows[list(PERIOD)].notna().any(axis=None) else ())]
    found = rows.assign(**{name: rows[name].fillna("") for name in PERIOD})
    table = found.pivot(index=key, columns="predicate", values="object")
    names = [short(str(predicate)) for predicate in table.columns]
    names = names if len(set(names)) == len(names) else list(map(str, table.columns))
    table.columns = pd.Index([free_name(n, {*key, *names} - {n} | set(key)) for n in names])
    table = table.reset_index().astype(TEXT)
    return table.assign(**{name: table[name].replace("", None) for name in key[1:]})


def sheet(doubts: pd.DataFrame) -> pd.DataFrame:
    """The rows of `review` for a person to fill in. The column `object` is left empty."""
    when = PERIOD if doubts[list(PERIOD)].notna().any(axis=None) else ()
    rows = doubts.rename(columns={"object": "best_so_far"}).assign(object=pd.Series(dtype=TEXT))
    asked = ["subject", "predicate", *when, "object", "best_so_far", "runner_up", "sources"]
    rows = rows.rename(columns={NAMES["object"]: "best_so_far_name"})
    return rows[[*asked, *rows.filter(regex="_name$")]]


def delivered(
    rows: pd.DataFrame, out: str | os.PathLike[str] | None, format: str | None
) -> pd.DataFrame:
    """Save the table in the file `out`, if there is one, and return it."""
    if out is not None:
        save(out, table_bytes(rows, format_of(os.fspath(out), format, TABLES)))
    return rows
