"""The rules that the data itself declares in OWL."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import pandas as pd

from kg_rz.graph.contradictions import cardinality, crowds, finders
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.statements import OWL, RDF, SAME_AS, pairs_of, short, spellings
from kg_rz.graph.values.subjects import joined

_AXIOMS = "disjointWith complementOf disjointUnionOf members propertyDisjointWith inverseOf"
_KINDS = "FunctionalProperty InverseFunctionalProperty"


def has_axioms(statements: pd.DataFrame) -> bool:
    """Whether the data declares anything by which statements could contradict or agree."""
    axioms, kinds = (
        [spelling for name in names.split() for spelling in spellings(OWL + name)]
        for names in (_AXIOMS, _KINDS)
    )
    axioms += [*SAME_AS, *spellings(f"{OWL}equivalentProperty")]
    axioms += [spelling for iri in cardinality.COUNTS for spelling in spellings(iri)]
    return bool(
        statements["predicate"].isin(axioms).any() or statements["object"].isin(kinds).any()
    )


def inverse_functional(statements: pd.DataFrame) -> list[str]:
    """The predicates that allow each object only one subject."""
    typed = statements[statements["object"].isin(spellings(f"{OWL}InverseFunctionalProperty"))]
    return [predicate for predicate, _ in pairs_of(typed, spellings(f"{RDF}type"))]


def shared_objects(facts: Facts, rules: Mapping[str, str]) -> Iterator[pd.DataFrame]:
    """Pair the statements that give one object two subjects. `rules` has each predicate's rule."""
    for predicate, rule in rules.items():
        pairs = crowds.rivals(facts, facts.having([predicate]), ["value", "scale"], "about")
        yield pairs.assign(type="inverse-functional", rule=rule)


def declared(facts: Facts) -> Iterator[pd.DataFrame]:
    """Find the pairs of statements that break an axiom of disjointness or of identity.

    This makes the unique name assumption: two names are two things, unless `owl:sameAs` joins them.
    """
    typed: dict[str, list[str]] = {}
    for thing, kind in facts.pairs(f"{RDF}type"):
        typed.setdefault(kind, []).append(thing)

    def of_type(name: str) -> list[str]:
        return [thing for kind in spellings(OWL + name) for thing in typed.get(kind, [])]

    def among_members(name: str) -> list[tuple[str, str]]:
        heads = dict(facts.pairs(f"{OWL}members")) if of_type(name) else {}
        lists = _lists(facts, [heads[thing] for thing in of_type(name) if thing in heads])
        return [pair for members in lists for pair in combinations(members, 2)]

    classes = facts.pairs(f"{OWL}disjointWith") + facts.pairs(f"{OWL}complementOf")
    unions = _lists(facts, [head for _, head in facts.pairs(f"{OWL}disjointUnionOf")])
    classes += [pair for members in unions for pair in combinations(members, 2)]
    yield finders.disjoint(facts, classes + among_members("AllDisjointClasses"), "owl:disjointWith")

    properties = facts.pairs(f"{OWL}propertyDisjointWith") + among_members("AllDisjointProperties")
    for one, other in properties:
        rule = f"owl:propertyDisjointWith {short(one)} {short(other)}"
        yield finders.opposite(facts, [one], [other], "disjoint-properties", rule)
    yield from _same_and_different(facts)


def _same_and_different(facts: Facts) -> Iterator[pd.DataFrame]:
    """Find the `differentFrom` statements between entities that `sameAs` makes one.

    Each is paired with the `sameAs` between the same two entities. If only a chain of `sameAs`
    joins them, it is paired with every `sameAs` at either entity.
    """
    same, different = (facts.having(spellings(OWL + name)) for name in ("sameAs", "differentFrom"))
    if different.empty or same.empty:
        return
    entity = joined(facts.pairs(f"{OWL}sameAs"))
    one, other = (different[end].map(lambda n: entity.get(n, n)) for end in ("subject", "object"))
    different = different[one == other]
    kind = "same-and-different", "owl:sameAs owl:differentFrom"
    direct = pd.concat(
        finders.joined(different, ends, ["subject", "object"], *kind)
        for ends in (same, same.rename(columns={"subject": "object", "object": "subject"}))
    )
    yield direct
    chained = different[~different["row"].isin(direct["row"])]
    for own in ("subject", "object"):
        for theirs in ("subject", "object"):
            yield finders.joined(
                chained.assign(end=chained[own]), same.assign(end=same[theirs]), ["end"], *kind
            )


def _lists(facts: Facts, heads: list[str]) -> Iterator[list[str]]:
    """The members of the RDF lists that start at these nodes."""
    if not heads:
        return
    first, rest = (dict(facts.pairs(RDF + name)) for name in ("first", "rest"))
    for head in heads:
        cells: dict[str, str] = {}
        while head in first and head not in cells:
            cells[head], head = first[head], rest.get(head, "")
        yield list(cells.values())
