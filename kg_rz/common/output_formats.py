"""The formats in which `export`, `report` and `values` write, and how a file's name tells one."""

from dataclasses import dataclass
from pathlib import PurePath

from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted


@dataclass(frozen=True)
class OutputFormat:
    """How a file of one format is sent over HTTP, and named."""

    media_type: str
    #: How the file's name ends. The first is the one that a download gets.
    endings: tuple[str, ...]
    #: Further words that name the format, but that no file's ending stands for.
    aliases: tuple[str, ...] = ()


#: In each table, the first is the default.
EXPORTS = {
    "json": OutputFormat("application/json", ("json",)),
    "csv": OutputFormat("text/csv", ("csv",)),
    "graphml": OutputFormat("application/xml", ("graphml",)),
    "gexf": OutputFormat("application/xml", ("gexf",)),
    "aif": OutputFormat("application/json", ("aif.json", "aif")),
    "argdown": OutputFormat("text/plain", ("argdown", "ad")),
    # A file that ends in .rdf would be taken for RDF/XML, which cannot hold every predicate.
    "turtle": OutputFormat("text/turtle", ("ttl", "turtle"), aliases=("rdf",)),
    "ntriples": OutputFormat("application/n-triples", ("nt", "ntriples")),
    "jsonld": OutputFormat("application/ld+json", ("jsonld",)),
    "cypher": OutputFormat("text/plain", ("cypher", "cql")),
}
REPORTS = {
    "html": OutputFormat("text/html", ("html", "htm")),
    "svg": OutputFormat("image/svg+xml", ("svg",)),
    "png": OutputFormat("image/png", ("png",)),
}
TABLES = {
    "csv": OutputFormat("text/csv", ("csv",)),
    "xlsx": OutputFormat(
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ("xlsx",), ("excel",)
    ),
    "parquet": OutputFormat("application/vnd.apache.parquet", ("parquet",)),
}


def format_of(file: str | None, format: str | None, offered: dict[str, OutputFormat]) -> str:
    """The `format` that is named, or else the one of those `offered` that the file's name ends in.

    >>> format_of("debate.aif.json", None, EXPORTS), format_of(None, None, REPORTS)
    ('aif', 'html')
    """
    if not format and file in (None, "-"):
        return next(iter(offered))
    by_word = {
        word: name
        for name, one in offered.items()
        for word in (*one.endings, *(one.aliases if format else ()))
    }
    endings = [ending[1:].lower() for ending in PurePath(file or "").suffixes]
    # AIF is saved as JSON, so `aif` counts wherever it stands among the endings.
    ending = "aif" if "aif" in endings and "aif" in offered else "".join(endings[-1:])
    if (word := (format or ending).lower()) in by_word:
        return by_word[word]
    what = (
        f"{option('format')} {quoted(format)} is unknown"
        if format
        else f"{quoted(file)} tells no format"
    )
    raise SettingsError(f"{what}. Choose with {option('format')} from {', '.join(offered)}.")
