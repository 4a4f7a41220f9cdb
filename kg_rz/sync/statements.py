"""The Cypher statements, by the names of their files."""

from functools import cache
from importlib.resources import files

from kg_rz.graph.signs import EDGE_TYPES, SUPPORT

SIGNS = {name: sign for sign, name in EDGE_TYPES.items()}


@cache
def statement(name: str, folder: str = "sync", sign: int = SUPPORT) -> str:
    """A statement's text. A relationship type cannot be a parameter, so `sign` fills it in."""
    text = files("kg_rz.cypher").joinpath(folder).joinpath(f"{name}.cypher").read_text("utf-8")
    return text.replace(":EDGE_TYPE", f":{EDGE_TYPES[sign]}")


def query_names() -> list[str]:
    """The queries that a user can run by name."""
    found = files("kg_rz.cypher").joinpath("queries").iterdir()
    return sorted(file.name.removesuffix(".cypher") for file in found)
