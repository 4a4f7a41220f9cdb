"""The text of the files under `cypher/`."""

import re
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from kg_rz.graph.signs import EDGE_TYPES, SUPPORT
from kg_rz.store.driver import times

SIGNS = {name: sign for sign, name in EDGE_TYPES.items()}
#: The folder of the queries that a user can run by name.
_NAMED = "queries"
_PAGE = r"""MATCH (\1:Belief {graph: $graph})
USING INDEX \1:Belief(graph, id) WHERE \1.id IS NOT NULL
WITH \1 ORDER BY \1.graph, \1.id SKIP $skip LIMIT $limit"""
_CHOSEN = r"""UNWIND $chosen AS key
MATCH (\1:Belief {graph: $graph, id: key}) USING INDEX \1:Belief(graph, id)"""


@cache
def cypher(name: str, sign: int = SUPPORT, by_id: bool = False) -> str:
    """The text of one of kg-rz's own queries.

    `:EDGE_TYPE` in it becomes the relationship type of `sign`, since a type cannot be a parameter.
    `BELIEFS(b)` matches one page of the graph's beliefs, or `by_id` those with the ids `$chosen`.
    `times.py` has four more macros.

    A file is found by its bare name, in whichever folder it is. A commit's backlog stores such
    names in the database, and a later release has to find them.
    """
    text = _own_files()[name].read_text("utf-8")
    text = re.sub(r"BELIEFS\((\w)\)", _CHOSEN if by_id else _PAGE, text)
    return times.expanded(text.replace(":EDGE_TYPE", f":{EDGE_TYPES[sign]}"))


def named_query(name: str) -> str:
    """One of the queries that `query_names` lists."""
    return files("kg_rz.cypher").joinpath(_NAMED, f"{name}.cypher").read_text("utf-8")


def query_names() -> list[str]:
    """The queries that a user can run by name."""
    found = files("kg_rz.cypher").joinpath(_NAMED).iterdir()
    return sorted(file.name.removesuffix(".cypher") for file in found)


@cache
def _own_files() -> dict[str, Traversable]:
    folders = (f for f in files("kg_rz.cypher").iterdir() if f.is_dir() and f.name != _NAMED)
    return {file.name.removesuffix(".cypher"): file for f in folders for file in f.iterdir()}
