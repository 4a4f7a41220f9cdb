"""Finds the predicates that the data declares to be single-valued, for all subjects or for some.

`sh:maxCount 1` in a shape for the class Mill, or `owl:maxCardinality 1` on that class, gives each
mill one value. Other things may still have several.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import pandas as pd

from kg_rz.common.wording import counted
from kg_rz.graph.statements import OWL, RDF, RDFS, SHACL, pairs_of, spellings

_PLAIN = ("maxCardinality", "cardinality")
_QUALIFIED = ("maxQualifiedCardinality", "qualifiedCardinality")
#: The predicates that state how many values are allowed.
COUNTS = [f"{SHACL}maxCount", *(OWL + name for name in (*_PLAIN, *_QUALIFIED))]


@dataclass(frozen=True)
class Limit:
    """`rule` allows each of the `subjects` one of the `objects`. None stands for all."""

    predicate: str
    rule: str
    subjects: frozenset[str] | None = None
    objects: frozenset[str] | None = None


class _Triples:
    """Look-ups in the affirmed statements, by a predicate's IRI or its usual short form."""

    def __init__(self, statements: pd.DataFrame) -> None:
        @cache
        def index(iri: str, is_backward: bool) -> dict[str, list[str]]:
            found: dict[str, list[str]] = {}
            for pair in pairs_of(statements, spellings(iri)):
                found.setdefault(pair[is_backward], []).append(pair[not is_backward])
            return found

        self.index = index

    def objects(self, subjects: Iterable[str], iri: str) -> list[str]:
        return [one for name in subjects for one in self.index(iri, False).get(name, ())]

    def subjects(self, iri: str, objects: Iterable[str]) -> list[str]:
        return [one for name in objects for one in self.index(iri, True).get(name, ())]

    def instances(self, classes: Iterable[str]) -> set[str]:
        """The members of these classes, of their subclasses, and of intersections with them."""
        reached = list(dict.fromkeys(classes))
        seen = set(reached)
        for name in reached:
            cells = self.subjects(f"{RDF}first", [name])
            for cell in cells:  # back to the head of each list that holds the class
                cells += [c for c in self.subjects(f"{RDF}rest", [cell]) if c not in cells]
            narrower = {
                *self.subjects(f"{RDFS}subClassOf", [name]),
                *self.subjects(f"{OWL}equivalentClass", [name]),
                *self.objects([name], f"{OWL}equivalentClass"),
                *self.subjects(f"{OWL}intersectionOf", cells),
            }
            reached += narrower - seen
            seen |= narrower
        return set(self.subjects(f"{RDF}type", reached))


def limits(statements: pd.DataFrame, note: Callable[[str], None]) -> list[Limit]:
    """All that the data declares."""
    typed = statements[statements["object"].isin(spellings(f"{OWL}FunctionalProperty"))]
    functional = pairs_of(typed, spellings(f"{RDF}type"))
    found = [Limit(predicate, "owl:FunctionalProperty") for predicate, _ in functional]
    counts = statements[statements["predicate"].isin([s for iri in COUNTS for s in spellings(iri)])]
    if counts.empty:
        return found
    triples = _Triples(statements)
    shaped = list(_of_shapes(triples))
    plain = [
        limit for limit in [*shaped, *_of_restrictions(triples)] if limit.predicate[:2] != "_:"
    ]
    if unused := len(counts) - len(plain):
        note(
            f"Did not apply {counted(unused, 'limit')} on the number of values. Only a limit of 1 "
            "on a plain predicate, and not on a path, makes values rivals."
        )
    return found + plain


def _of_shapes(triples: _Triples) -> Iterator[Limit]:
    inactive = set(triples.subjects(f"{SHACL}deactivated", ["true"]))

    def targets(shape: str, passed: frozenset[str]) -> set[str]:
        """The nodes that a shape applies to: by its own targets, or through another shape."""
        if shape in inactive or shape in passed:
            return set()
        found = triples.instances([shape, *triples.objects([shape], f"{SHACL}targetClass")])
        found.update(triples.objects([shape], f"{SHACL}targetNode"))
        for is_backward, kind in enumerate(["targetSubjectsOf", "targetObjectsOf"]):
            for predicate in triples.objects([shape], SHACL + kind):
                found.update(triples.index(predicate, bool(is_backward)))
        for link in ("property", "node"):
            for outer in triples.subjects(SHACL + link, [shape]):
                focus = targets(outer, passed | {shape})
                paths = triples.objects([outer], f"{SHACL}path")
                found.update(triples.objects(focus, paths[0]) if paths else focus)
        return found

    for shape in triples.subjects(f"{SHACL}maxCount", ["1"]):
        for path in triples.objects([shape], f"{SHACL}path"):
            yield Limit(path, "sh:maxCount", frozenset(targets(shape, frozenset())))


def _of_restrictions(triples: _Triples) -> Iterator[Limit]:
    for name in (*_PLAIN, *_QUALIFIED):
        for restriction in triples.subjects(OWL + name, ["1"]):
            classes = set(triples.objects([restriction], f"{OWL}onClass"))
            classes -= set(spellings(f"{OWL}Thing"))
            objects = frozenset(triples.instances(classes)) if classes else None
            subjects = frozenset(triples.instances([restriction]))
            for predicate in triples.objects([restriction], f"{OWL}onProperty"):
                yield Limit(predicate, f"owl:{name}", subjects, objects)
