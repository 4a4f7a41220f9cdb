"""The credibilities that a user gives to sources: singly, or as a table."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from kg_rz.common.errors import InputError, NotFoundError, SettingsError
from kg_rz.common.fronts import command
from kg_rz.common.progress import log
from kg_rz.common.wording import did_you_mean, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.statements import short
from kg_rz.workflows import files


def checked(
    given: Mapping[str, Any] | files.File | None, sources: Collection[str]
) -> dict[str, float | None]:
    """Parse a mapping or a file into a credibility for each source id, where None removes one.

    A file may rate sources that the graph does not have. In a mapping, an unknown one is an error.
    """
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {
            find_source(str(name), sources): _share(name, value) for name, value in given.items()
        }
    table, known = _table(given), set(sources)
    if absent := [name for name in table if name not in known]:
        if len(absent) == len(table):
            raise NotFoundError(
                f"{given}: none of {some(absent)} is a source. {command('sources')} lists them."
            )
        log.warning("%s: passed over %s, which no statement comes from.", given, some(absent))
    return {name: _share(name, value) for name, value in table.items() if name in known}


def _table(path: files.File) -> dict[str, float]:
    """Read a file of sources and credibilities, with the importer for tables of beliefs."""
    try:
        table = files.read(path, column={"id": "source"}).beliefs
    except InputError:
        table = files.read(path).beliefs
    if table["credibility"].isna().all():
        raise InputError(
            f"{path}: there are no credibilities. Name the columns source and credibility."
        )
    return dict(zip(table["id"], table["credibility"], strict=True))


def find_source(name: str, sources: Collection[str]) -> str:
    if name in sources:
        return name
    if (
        len(alike := [s for s in sources if name.casefold() in (s.casefold(), short(s).casefold())])
        == 1
    ):
        return alike[0]
    mend = f"Did you mean {some(alike)}?" if alike else did_you_mean(name, sources, quoted)
    mend = mend or f"{command('sources')} lists them."
    raise NotFoundError(f"There is no source {quoted(name)}. {mend}")


def _share(name: str, value: Any) -> float | None:
    try:
        share = math.nan if value is None or value != value else cells.number(value)
        if not (math.isnan(share) or 0 <= share <= 1):
            raise ValueError(value)
    except ValueError:
        raise SettingsError(
            f"The credibility of {quoted(name)} must be from 0 to 1, not {value!r}."
        ) from None
    return None if math.isnan(share) else share
