"""Tells from a table's header which column has which role, such as `id`, `source` or `weight`."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.common.wording import some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.statements import TERMS

Roles = dict[str, int]

_ENDS = [
    tuple(pair.split("/"))
    for pair in """source/target from/to src/dst src/tgt src/dest src/target source/destination
    source/dest sourceid/targetid fromid/toid srcid/dstid sourcenode/targetnode fromnode/tonode
    fromnodeid/tonodeid start/end startid/endid node1/node2 id1/id2 user1/user2 u/v head/tail
    premise/conclusion entitya/entityb regulator/target tf/target""".split()  # noqa: SIM905
]
#: Pairs of column names for an edge's source and target, where the cells may hold whole sentences.
SENTENCE_ENDS = [
    tuple(pair.split("/"))
    for pair in """argument1/argument2 arg1/arg2 sentence1/sentence2 sentencea/sentenceb
    text1/text2 texta/textb claim1/claim2 statement1/statement2 premise/hypothesis
    evidence/claim""".split()  # noqa: SIM905
]
#: The names of the columns for a subject, a predicate and an object. The last are those of PrimeKG.
TRIPLES = [
    tuple(names.split("/"))
    for names in """subject/predicate/object subject/relation/object subject/property/value
    subject/predicate/value subject/property/object entity/attribute/value entity/property/value
    item/attribute/value object/attribute/value s/p/o subj/pred/obj head/relation/tail
    xname/relation/yname""".split()  # noqa: SIM905
]
_OF_TRIPLES = {
    "source": ("source", "sourceid", "provenance", "provider", "worker", "annotator"),
    "credibility": ("credibility", "confidence", "conf", "probability", "certainty"),
    "negated": ("negated",),
}
#: The names of a column that says who a row is from, best first. The first few mean nothing else.
SOURCE_NAMES = """source sourceid sourcename datasource sourcesystem sourcedataset sourcefile
    dataset provenance provider reportedby assertedby worker annotator rater labeler site website
    system database feed origin vendor seller publisher document doc file""".split()  # noqa: SIM905
SURE_SOURCE_NAMES = SOURCE_NAMES[:9]
# The column names that suggest each role, best first.
_NAMES = {
    "id": "id beliefid claimid statementid argumentid nodeid identifier key node "
    "name belief claim statement argument",
    "text": "text claim statement belief argument proposition sentence claimtext content "
    "label title name description",
    "credibility": "credibility cred trust trustworthiness reliability prior",
    "authority": "authority",
    "source": " ".join(source for source, _ in _ENDS),
    "target": " ".join(target for _, target in _ENDS),
    "sign": "sign polarity",
    "type": "type relation relationship relationtype relationshiptype reltype edgetype rel kind "
    "stance interaction effect goldlabel entailmentlabel entailmentjudgment verdict label",
    "weight": "weight strength rating score value trust vote w",
}
_SYNONYMS = {role: list(dict.fromkeys(names.split())) for role, names in _NAMES.items()}
_KNOWN = {name for names in [*_SYNONYMS.values(), *SENTENCE_ENDS, *TRIPLES[:1]] for name in names}
_SIGNED = {"sign", "type", "weight"}
_OF_EDGES_ONLY = {name for role in _SIGNED for name in _SYNONYMS[role]} - {
    "label",
    "trust",
    "verdict",
}


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A column's name without case, spacing, punctuation or a remark in brackets."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"\(.{0,200}\)|\[.{0,200}\]|[\W_]", "", folded) or folded.strip()


def strength(row: Sequence[str], chosen: Mapping[str, str], vocabulary: Vocabulary) -> int:
    """Count the cells of a row that are known column names. Return 0 if the row looks like data."""
    keys = {key(cell) for cell in row}
    named = keys & {key(name) for name in chosen.values() if not name.isdecimal()}
    known = keys & _KNOWN
    is_plain = named or (len(known) > 1 and ("id" in known or {"source", "target"} <= known))
    if any(set(names) <= keys for names in TRIPLES):
        return len(named | known) + 3
    if not is_plain and any(is_value(cell, vocabulary) for cell in row):
        return 0
    return len(named | known)


def names_edges(names: Sequence[str]) -> bool:
    """Whether a header has a name for the end of an edge, other than a lone `source`."""
    keys = set(map(key, names))
    return "target" in keys or any(set(pair) <= keys for pair in (*_ENDS, *SENTENCE_ENDS))


def counts_columns(row: Sequence[str], following: Sequence[str]) -> bool:
    """Whether a row is `0 1 2` above names, as pandas writes it for columns that have none."""
    is_counting = len(row) > 1 and [cell.strip() for cell in row] == list(map(str, range(len(row))))
    return is_counting and not any(map(cells.is_number, following[:2]))


def is_value(cell: str, vocabulary: Vocabulary) -> bool:
    """Whether a cell holds a number or a known relation."""
    return cells.is_number(cell) or vocabulary.sign(cell) is not None


def chosen_roles(names: Sequence[str], chosen: Mapping[str, str]) -> Roles:
    """The columns that the option `column` picks in this table, by name or by number."""
    roles = {}
    for role, name in chosen.items():
        exact = [index for index, cell in enumerate(names) if cell.strip() == name]
        loose = [index for index, cell in enumerate(names) if key(cell) == key(name)]
        numbered = [int(name) - 1] if name.isdecimal() and 0 < int(name) <= len(names) else []
        if found := exact or loose or numbered:
            roles[role] = found[0]
    return roles


def roles_of(
    names: Sequence[str], body: Sequence[Sequence[str]], chosen: Roles, vocabulary: Vocabulary
) -> Roles:
    """The role of each column that has one. `body` has the first values of each column."""
    if triple := _triple_roles(names, body, chosen, vocabulary):
        return triple
    if sentences := _sentence_ends(names, chosen):
        return roles_of(names, body, chosen | sentences, vocabulary)
    free = {i: key(name) for i, name in enumerate(names) if i not in chosen.values()}
    offers = {
        role: [i for name in synonyms for i, found in free.items() if found == name]
        for role, synonyms in _SYNONYMS.items()
    }
    has = {role for role in offers if offers[role] or role in chosen}
    # `label` and `trust` are no sign of an edge table, since beliefs have such columns too.
    signed = chosen.keys() & _SIGNED or set(free.values()) & _OF_EDGES_ONLY
    if {"source", "target"} <= has and (signed or chosen or not {"id", "text"} <= has):
        roles = {role: chosen[role] for role in EDGE_COLUMNS if role in chosen}
        roles |= _ends(names, free, offers, roles)
        for role in ("sign", "weight"):
            if role not in roles and offers[role]:
                roles[role] = _only(role, offers[role], names)
        return _with_type(roles, offers["type"], body, vocabulary)
    # Labels or weights hint at edges whose ends have names that are not known here.
    edge_like = "target" in free.values() or any(labelled(v, vocabulary) > 0.5 for v in body)
    edge_like |= bool(signed) and ("source" in has or "id" not in free.values())
    described = "credibility" in has or ("id" in free.values() and "text" in has)
    if "id" in chosen or ("id" in has and (described or not edge_like)):
        return _belief_roles(names, offers, chosen)
    ends = option(column={end: "NAME" for end in ("source", "target") if end not in has})
    raise InputError(
        f"the columns {some([name for name in names if name.strip()], 8)} do not tell what the "
        f"rows are. For edges, name their ends: {ends}. For statements: "
        f"{option(column=dict.fromkeys(TERMS, 'NAME'))}. For beliefs: "
        f"{option(column={'id': 'NAME'})}. For a row for each entity: {option(reading='records')}."
    )


def _triple_roles(
    names: Sequence[str], body: Sequence[Sequence[str]], chosen: Roles, vocabulary: Vocabulary
) -> Roles:
    """The columns of a table of statements, if it is one."""
    # Rows with an id and a text of their own are beliefs, which edges may name.
    if chosen.keys() & {"id", "target"} or {"id", "text"} <= set(map(key, names)):
        return {}
    free = {
        key(name): index
        for index, name in reversed(list(enumerate(names)))
        if index not in chosen.values()
    }
    for triple in TRIPLES:
        roles = {
            term: chosen.get(term, free.get(name, -1))
            for term, name in zip(TERMS, triple, strict=True)
        }
        if -1 in roles.values():
            continue
        if triple[0] == "head" and labelled(body[roles["predicate"]], vocabulary) > 0.5:
            return {}
        for role, synonyms in _OF_TRIPLES.items():
            if (
                found := [chosen[role]]
                if role in chosen
                else [free[n] for n in synonyms if n in free]
            ):
                roles[role] = found[0]
        return roles
    return {}


def _sentence_ends(names: Sequence[str], chosen: Roles) -> Roles:
    """The columns of a table of labelled sentence pairs, if it is one."""
    keys = [key(name) for name in names]
    has_ends = any(set(pair) <= set(keys) for pair in _ENDS)
    if has_ends or chosen.keys() & {"id", "source", "target"}:
        return {}
    if "type" in chosen or set(keys) & set(_SYNONYMS["type"]):
        for source, target in SENTENCE_ENDS:
            if source in keys and target in keys:
                return {"source": keys.index(source), "target": keys.index(target)}
    return {}


def _belief_roles(names: Sequence[str], offers: dict[str, list[int]], chosen: Roles) -> Roles:
    roles = {role: chosen[role] for role in BELIEF_COLUMNS if role in chosen}
    for role in BELIEF_COLUMNS:
        left = [index for index in offers[role] if index not in roles.values()]
        if role not in roles and left:
            roles[role] = left[0] if role in ("id", "text") else _only(role, left, names)
    return roles


def labelled(values: Sequence[str], vocabulary: Vocabulary) -> float:
    """The share of a column's values that are words for a relation."""
    filled = [value for value in values if value]
    words = (v for v in filled if not cells.is_number(v) and v.lower() not in ("none", "-"))
    return sum(vocabulary.sign(word) is not None for word in words) / max(1, len(filled))


def _ends(
    names: Sequence[str], free: dict[int, str], offers: dict[str, list[int]], roles: Roles
) -> Roles:
    """Find the source and target columns, preferring names that make a pair.

    Beside `from` and `to`, a column `source` is then only an attribute.
    """
    if not roles.keys() & {"source", "target"}:
        for pair in _ENDS:
            found = [[i for i, name in free.items() if name == end] for end in pair]
            if all(found):
                offers = {"source": found[0], "target": found[1]}
                break
    return {end: _only(end, offers[end], names) for end in ("source", "target") if end not in roles}


def _only(role: str, offers: list[int], names: Sequence[str]) -> int:
    exact = [index for index in offers if key(names[index]) == role]
    if len(fitting := exact or offers) > 1:
        raise InputError(
            f"each of the columns {some([names[index] for index in fitting], 8)} could be the "
            f"{role}. Choose one with {option(column={role: 'NAME'})}, or by its number."
        )
    return fitting[0]


def _with_type(
    roles: Roles, offers: list[int], body: Sequence[Sequence[str]], vocabulary: Vocabulary
) -> Roles:
    """Add the role `type`, for the column with the most known labels, whatever it is called."""
    if "type" in roles:
        return roles
    offers = [index for index in offers if not states_direction(body[index])]
    if (
        "sign" in roles
        and not offers
        and any(re.search(r"[^\W\deE]", v) for v in body[roles["sign"]])
    ):
        return {("type" if role == "sign" else role): index for role, index in roles.items()}
    if "sign" not in roles:
        others = (index for index in range(len(body)) if index not in roles.values())
        offers += [index for index in others if labelled(body[index], vocabulary) > 0.5]
    return (
        roles | {"type": max(offers, key=lambda index: labelled(body[index], vocabulary))}
        if offers
        else roles
    )


def states_direction(values: Sequence[str]) -> bool:
    """Whether a column is Gephi's `Type`, which says Directed or Undirected."""
    return bool(values) and {v.strip().lower() for v in values} <= {"directed", "undirected"}
