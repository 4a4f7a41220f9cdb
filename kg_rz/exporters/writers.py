"""`export`: a graph with its results, in the formats of other tools. Each can be loaded again."""

from collections.abc import Callable, Iterator
from functools import partial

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
