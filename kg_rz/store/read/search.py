"""Runs the named query `search`, whatever its index is called and whatever its text holds."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from kg_rz.common.errors import KgRzError
from kg_rz.common.progress import log
from kg_rz.common.wording import quoted
from kg_rz.store.driver.database import Database
from kg_rz.store.driver.schema import text_index

_T = TypeVar("_T")
_MARKS = re.compile(r'[-+&|!(){}\[\]^"~*?:\\/]')


def searched(database: Database, values: dict[str, Any], run: Callable[[dict[str, Any]], _T]) -> _T:
    """Call `run` with the query's parameters. A text that is no Lucene query is taken as words."""
    values = values | {"index": values.get("index") or text_index(database)}
    try:
        return run(values)
    except KgRzError as error:
        if not re.search("ParseException|TokenMgrError|lucene", str(error)):
            raise
    text = str(values["text"])
    log.warning(
        "%s is no query in Lucene's syntax, so it was searched for as plain words.", quoted(text)
    )
    return run(values | {"text": _MARKS.sub(r"\\\g<0>", text.lower()).strip() or '""'})
