"""Names a file's format if kg-rz does not read it, and says how to convert it."""

import re
from contextlib import suppress
from typing import NamedTuple

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import command
from kg_rz.common.wording import some

from . import xml_tree
from .document import Document


class Foreign(NamedTuple):
    """A format that kg-rz does not read, and what to do about it."""

    name: str
    mend: str

    def refusal(self, document: Document) -> InputError:
        mend = self.mend.format(mirror=command("mirror"))
        return document.error(f"this is {self.name}, which kg-rz does not read. {mend}.")


_AS_TURTLE = "Save it as Turtle, with Protégé or `robot convert`"
_AS_GRAPHML = "Open it in Gephi or Cytoscape, and export it as GraphML"
_AS_AIF = "Export it as AIF JSON, or write its claims and relations as a table"
_AS_CSV = "Export its tables as CSV"
_AS_FRAMEWORK = "Turn it into an abstract framework first, as apx or `p af`"
_AS_LIST = "Copy its claims into a table"

#: By the first bytes.
_BINARY = {
    rb"%PDF-": Foreign("a PDF", _AS_LIST),
    rb"SQLite format 3\0": Foreign("an SQLite database", _AS_CSV),
    rb"(?s).{8}DUCK\x40?\0": Foreign("a DuckDB database", _AS_CSV),
    rb"\$HDT\x01": Foreign("RDF in HDT", "Convert it to N-Triples with `hdt2rdf`"),
    rb"ARROW1|FEA1": Foreign("an Arrow or Feather table", "Save it as Parquet or CSV"),
    rb"\x80[\x02-\x05][\x95\]}c(]": Foreign(
        "a Python pickle", "Load it in Python, and pass the graph or the DataFrame"
    ),
    rb"\x89HDF": Foreign("an HDF5 file", _AS_CSV),
    rb"D[ZG]V\d": Foreign(
        "a dump of Neo4j", "Restore it with `kg-rz db restore`, and then use {mirror}"
    ),
    rb"\x28\xb5\x2f\xfd": Foreign("compressed with Zstandard", "Unpack it with `zstd -d`"),
    rb"7z\xbc\xaf|Rar!\x1a": Foreign("a 7-Zip or RAR archive", "Unpack it, or pack it as a zip"),
}
#: By the root element, in lower case.
_XML = {
    "html": Foreign(
        "a web page (HTML)", "If it only shows the file that you want, download the raw file"
    ),
    "ontology": Foreign("an ontology in OWL/XML", _AS_TURTLE),
    "trix": Foreign("RDF in TriX", "Convert it to TriG or N-Quads, as with Jena's `riot`"),
    "sparql": Foreign("the XML form of SPARQL results", "Ask the endpoint for JSON or CSV"),
    "graph": Foreign("a graph in XGMML", _AS_GRAPHML),
    "gxl": Foreign("a graph in GXL", "Convert it with `gxl2gv` and `gv2gml`"),
    "sbml": Foreign("a model in SBML", _AS_GRAPHML),
    "arg": Foreign("an Araucaria map (AML)", _AS_AIF),
    "lkif": Foreign("a Carneades map (LKIF)", _AS_AIF),
    "caf": Foreign("a Carneades map (CAF)", _AS_AIF),
    "mxfile": Foreign("a draw.io diagram", "Write its boxes and arrows as a table"),
}
#: By the start of the text, after any comments.
_TEXT = {
    r"p[ \t]+aba[ \t]+\d": Foreign("assumption-based argumentation (`p aba`)", _AS_FRAMEWORK),
    r"p[ \t]+w?cnf[ \t]+\d": Foreign("a formula for a SAT solver (`p cnf`)", "Give it a graph"),
    r"p[ \t]+(?!af\b)[a-z]{2,}[ \t]+\d+[ \t\d]*\n": Foreign(
        "a solver's input whose `p` line is not `p af`", "Write it as an edge list"
    ),
    r"(myAsm|assumption|s|ac|statement)\([^()]*(\(.*\))?[^()]*\)\.": Foreign(
        "ABA or ADF facts", _AS_FRAMEWORK
    ),
    r"(strict\s+)?(di)?graph\s*(\w+|\"[^\"]*\")?\s*\{": Foreign(
        "a Graphviz drawing (DOT)", "Convert it to GML with `gv2gml`"
    ),
    r"(graph|flowchart) +(TD|TB|BT|LR|RL)\b": Foreign(
        "a Mermaid diagram", "Write its arrows as a table of source, target and type"
    ),
    r"(?i:\*(vertices\s+\d|network\s))": Foreign("a Pajek network", _AS_GRAPHML),
    r"(?i:nodedef>)": Foreign("a graph in GDF", _AS_GRAPHML),
    r"(?i:dl[\s,]+n\s*=\s*\d)": Foreign("a UCINET DL file", _AS_GRAPHML),
    r"format-version: *\d|\[(Term|Typedef)\]\s*\nid:": Foreign(
        "an ontology in the OBO format", "Convert it with `robot convert` to Turtle"
    ),
    r"Prefix\(\w*:=|Ontology\(": Foreign("an ontology in OWL's functional syntax", _AS_TURTLE),
    r"Prefix: +\w*: +<|Ontology: +<": Foreign("an ontology in Manchester syntax", _AS_TURTLE),
    r"(?i:(:begin\s+|begin\s+)?((create|merge|match)\s*\([\w\s`]*[:{)]"
    r"|create (\w+ )?(constraint|index)\s|unwind\s+\[|load csv\s))": Foreign(
        "a Cypher script", "Run it on Neo4j, and then use {mirror}"
    ),
    r"(--.*\s+)*(?i:create table\s|insert into\s|begin transaction;|pragma \w+ ?=)": Foreign(
        "an SQL script", f"Run it on its database. {_AS_CSV}"
    ),
    r"\{\\rtf": Foreign("a word processor's RTF", _AS_LIST),
}
_YAML = Foreign(
    "YAML",
    "Write it as JSON or a table. From Carneades, export GraphML; a file of rules is no input",
)
_YAML_START = re.compile(r"(---[ \t]*\n\s*)?(- )?[\w-]+:([ \t]+[^\n]*)?\n\s*(- |[\w-]+:\s)")
_OPENING = re.compile(r"(?:\s*(?:[#%c!] .*|[#%].*|//.*)\n)*\s*")


def foreign(document: Document) -> Foreign | None:
    """The file's format, if that is a well-known one that kg-rz does not read."""
    if found := next((it for start, it in _BINARY.items() if re.match(start, document.data)), None):
        return found
    if document.is_archive:
        return Foreign("a Word document", _AS_LIST) if b"word/document" in document.data else None
    if document.is_json:
        with suppress(InputError):  # Turtle, too, may start like JSON
            return _of_json(document)
        return None
    if root := xml_tree.root_name(document):
        is_rdf = root == "Ontology" and "rdf:about" in document.head
        return None if is_rdf else _XML.get(root.lower())
    opening = _OPENING.match(document.head)
    text = document.head[opening.end() if opening else 0 :]
    found = next((it for start, it in _TEXT.items() if re.match(start, text)), None)
    return found or (_YAML if _YAML_START.match(text) and "\t" not in text else None)


def _of_json(document: Document) -> Foreign | None:
    first = document.first_record()
    edge = first["edges"][0] if isinstance(first.get("edges"), list) and first["edges"] else None
    if isinstance(edge, dict) and "source_id" in edge and first.keys() & {"resources", "metadata"}:
        return Foreign("an argument map in SADFace", _AS_AIF)
    if first.keys() & {"numberVerification", "CXVersion"}:
        return Foreign("a network in NDEx's CX", _AS_GRAPHML)
    if first.keys() & {"inE", "outE"} or first.get("@type") == "tinker:graph":
        return Foreign("a graph in TinkerPop's GraphSON", "Have Gremlin write it as GraphML")
    if {"cells", "nbformat"} <= first.keys():
        return Foreign("a Jupyter notebook", "Save its table as CSV, or pass the DataFrame")
    return None


def appearance(document: Document) -> str:
    """What a file looks like that is in no known format."""
    if document.is_archive:
        return "an Office document, or an archive within an archive"
    if document.is_json:
        keys = document.first_record()
        return f"JSON with the keys {some(keys, 5)}" if keys else "JSON of another kind"
    root = xml_tree.root_name(document)
    return f"XML with the root <{root}>" if root else "plain text"
