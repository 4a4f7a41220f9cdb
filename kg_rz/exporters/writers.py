"""`export`: a graph with its results, in the formats of other tools. Each can be loaded again."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePath

from kg_rz.common.errors import SettingsError
from kg_rz.common.wording import quoted
from kg_rz.exporters import aif, argdown, cypher, plain, rdf, xml
from kg_rz.exporters.content import Content

Writer = Callable[[Content], Iterator[str]]

WRITERS: dict[str, Writer] = {
    "json": plain.json_text,
    "csv": plain.csv_text,
    "graphml": xml.graphml,
    "gexf": xml.gexf,
    "aif": aif.write,
    "argdown": argdown.write,
    "turtle": partial(rdf.write, "ttl"),
    "ntriples": partial(rdf.write, "nt"),
    "jsonld": partial(rdf.write, "jsonld"),
    "cypher": cypher.write,
}
_ALIASES = {"ttl": "turtle", "rdf": "turtle", "nt": "ntriples", "ad": "argdown", "cql": "cypher"}


def format_of(file: str | None, format: str | None) -> str:
    """The format that is named, or else the one that the file's name ends in."""
    endings = [ending[1:].lower() for ending in PurePath(file or ".json").suffixes]
    word = (format or ("aif" if "aif" in endings else endings[-1] if endings else "")).lower()
    # A file that ends in .rdf would be taken for RDF/XML, which cannot hold every predicate.
    if (name := _ALIASES.get(word, word)) in WRITERS and (format or word != "rdf"):
        return name
    if file in (None, "-") and not format:
        return "json"
    what = f"--format {quoted(format)} is unknown" if format else f"{quoted(file)} tells no format"
    raise SettingsError(f"{what}. Choose with --format from {', '.join(WRITERS)}.")
