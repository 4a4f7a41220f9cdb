"""INDRA's statements, which say how molecules or events act on each other.

The sources of a statement are the readers and databases of its evidence.
"""

from collections import defaultdict

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.rules import Rules

from ..builders.statement_graph import STRING, Statements
from ..builders.statement_rows import in_chosen_reading
from ..documents.document import Document, Format
from ..documents.json_items import Item

#: The keys of the one who acts and of the one acted on, in the different types of statement.
_ROLES = [("subj", "obj"), ("enz", "sub"), ("gef", "ras"), ("gap", "ras")]
_ALONE = ("agent", "enz", "subj", "concept")
_POLARITIES = {"Activation": 1, "Inhibition": -1}
_INFLUENCES = {1: "increases", -1: "decreases", 0: "influences"}
#: The topic of `Document.shared` with the types that the command's files have.
_TYPES = "indra types"


def recognises(document: Document) -> bool:
    listed = document.top.get("statements")
    listed = list(listed.values()) if isinstance(listed, dict) else listed
    first = listed[0] if isinstance(listed, list) and listed else document.first_record()
    if not (isinstance(first, dict) and isinstance(first.get("type"), str)):
        return False
    members = first.get("members")
    parts = [*(members if isinstance(members, list) else ()), *map(first.get, (*_ALONE, "sub"))]
    return any(isinstance(part, dict) and part.keys() & {"db_refs", "concept"} for part in parts)


def read(document: Document) -> BeliefGraph:
    found, statements = Statements(document), document.records()
    if isinstance(listed := document.top.get("statements"), list | dict):
        root = document.root()
        is_list = isinstance(listed, list)
        statements = (
            root.children("statements") if is_list else [*root.named("statements").values()]
        )
    for statement in statements:
        _add(found, statement)
    graph, types = in_chosen_reading(found), document.shared(_TYPES)
    types.update(dict.fromkeys(key[1] for key in found.sources))
    undoing = {kind: f"De{kind.lower()}" for kind in types} | {"IncreaseAmount": "DecreaseAmount"}
    graph.rules = Rules(
        opposite=tuple(p for p in sorted(undoing.items()) if types.keys() >= set(p))
    )
    return graph


def _add(found: Statements, statement: Item) -> None:
    predicate = statement.required("type")
    subject, value, kind = _ends(statement)
    polarity = _POLARITIES.get(predicate, 0)
    if predicate == "Influence":
        signs = [statement.child(end).child("delta").text("polarity") for end in ("subj", "obj")]
        polarity = 0 if not any(signs) else -1 if signs.count("-1") == 1 else 1
        predicate = _INFLUENCES[polarity]
    is_inactive = statement.fields.get("is_active") is False
    sides = defaultdict(list)
    for evidence in statement.children("evidence"):
        sides[evidence.child("epistemics").fields.get("negated") is True].append(evidence)
    for is_denied, own in (sides or {False: []}).items():
        more = {
            "polarity": polarity or None,
            "indra_belief": statement.fields.get("belief"),
            "evidence": [text for one in own if (text := one.text("text"))],
            "pmid": [text for one in own if (text := one.text("pmid"))],
        }
        sources = [source for one in own if (source := one.text("source_api"))]
        terms = subject, predicate, value
        found.state(terms, kind, negated=is_denied != is_inactive, sources=sources, more=more)


def _ends(statement: Item) -> tuple[str, str, str | None]:
    """The subject, the object, and the object's datatype if it is no entity."""
    site = (statement.text("residue") or "") + (statement.text("position") or "")
    for acting, acted_on in _ROLES:
        if statement.fields.get(acted_on) and (acting in statement.fields or acting == "enz"):
            value = _name(statement.child(acted_on)) + f" at {site}" * bool(site)
            return _name(statement.child(acting)), value, None
    if members := sorted(map(_name, statement.children("members"))):
        return members[0], ", ".join(members[1:] or members), None
    if not (alone := next((key for key in _ALONE if statement.fields.get(key)), None)):
        raise statement.error("the statement names no agent. Add one, or remove it.")
    changes = (
        f"{word} {', '.join(map(_name, own))}"
        for word in ("from", "to")
        if (own := statement.children(f"obj_{word}"))
    )
    places = (f"{w} {at}" for w in ("from", "to") if (at := statement.text(f"{w}_location")))
    value = " ".join([*changes, *places]) or site or statement.text("activity") or "yes"
    return _name(statement.child(alone)), value, STRING


def _name(agent: Item) -> str:
    """A mutant is another thing than its wild type, so it is named like `BRAF V600E`."""
    if not agent.fields:
        return "something"
    name = (agent.child("concept") if "concept" in agent.fields else agent).required("name")
    parts = ("residue_from", "position", "residue_to")
    mutations = (
        "".join(one.text(part) or "" for part in parts) for one in agent.children("mutations")
    )
    return " ".join([name, *filter(None, mutations)])


FORMAT = Format("INDRA's statements as JSON", recognises, read, specificity=2)
