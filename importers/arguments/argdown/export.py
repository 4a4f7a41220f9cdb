"""Argdown's JSON export. Its relations leave out the steps from premises to conclusions."""

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph

from ...documents.document import Document, Format
from ...documents.json_items import Item
from .model import ARGUMENT, INFERENCE, STATEMENT, Key, Member, Model, Relation, Step

_KINDS = {"equivalence-class": STATEMENT, "argument": ARGUMENT, "inference": INFERENCE}


def recognises(document: Document) -> bool:
    return all(isinstance(document.top.get(key), dict) for key in ("statements", "arguments"))


def read(document: Document) -> BeliefGraph:
    top, model = document.root(), Model()
    for kind in (STATEMENT, ARGUMENT):
        for title, item in top.named(f"{kind}s").items():
            key, tags = _key(kind, title), list(map(str, item.values("tags")))
            model.add(key, Member(tags=tags, data=item.child("data").fields, place=item.place))
            members = item.children("members") + item.children("descriptions")
            for member in sorted(members, key=lambda m: (m.text("startLine") or "").zfill(12)):
                links = (part.text("url") for part in member.children("ranges"))
                model.add(key, Member(member.text("text"), links=list(filter(None, links))))
            if steps := [_step(step, model) for step in item.children("pcs")]:
                model.steps[key.title] = steps
    for item in top.children("relations"):
        source, target = (_end(item, end, model) for end in ("from", "to"))
        model.relations.append(Relation(source, target, item.required("relationType")))
    return model.to_graph(document)


def _key(kind: str, title: str, index: int = -1) -> Key:
    return Key(kind, " ".join(title.split()), index)


def _step(item: Item, model: Model) -> Step:
    if (key := _key(STATEMENT, item.required("title"))) not in model.members:
        raise item.error(
            f'{quoted(key.title)} is not among the "statements". Export the file again.'
        )
    if "inference" not in item.fields:
        return Step(key.title)
    inference = item.child("inference")
    rules = [str(rule).strip() for rule in inference.values("inferenceRules")]
    return Step(key.title, rules, inference.child("data").fields.get("uses"))


def _end(item: Item, end: str, model: Model) -> Key:
    key = _key(_KINDS.get(item.required(f"{end}Type"), STATEMENT), item.required(end))
    if key.kind == INFERENCE and key.title in model.steps:
        index = item.fields.get("conclusionIndex")
        return _key(
            INFERENCE, key.title, index if type(index) is int else len(model.steps[key.title]) - 1
        )
    if key not in model.members:
        raise item.error(f"there is no {key.kind} {quoted(key.title)}. Export the file again.")
    return key


FORMAT = Format("Argdown's JSON export", recognises, read)
