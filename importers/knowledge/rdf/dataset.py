"""The triples of one RDF file."""

from dataclasses import dataclass, field

from kg_rz.graph.statements import RDFS, short

from ...builders.statement_graph import Key

#: The predicates that give a thing its name, by the last part of their IRI, best first.
_NAMING = ("prefLabel", "label", "name", "title", "content", "text")


@dataclass
class Dataset:
    #: The graphs that hold each triple.
    graphs: dict[Key, tuple[str, ...]] = field(default_factory=dict)
    #: Each predicate mapped to itself, so that all its triples share one string in memory.
    predicates: dict[str, str] = field(default_factory=dict)
    #: Quoted triples (RDF-star), by the term that stands for each in other triples.
    quoted: dict[str, Key] = field(default_factory=dict)

    def having(self, *predicates: str) -> list[Key]:
        wanted = self.predicates.keys() & predicates
        return [key for key in self.graphs if key[1] in wanted] if wanted else []

    def ending(self, *names: str) -> list[Key]:
        """The triples whose predicate ends in one of these names, in whichever vocabulary."""
        return self.having(*(p for p in self.predicates if short(p) in names))

    def names(self) -> dict[str, str]:
        """Return a name for each resource that has one, preferring English or untagged ones."""

        # DBpedia's `label` is a record label, so only that of RDFS comes before a `name`.
        places = {
            p: len(_NAMING) if word == "label" and p != f"{RDFS}label" else _NAMING.index(word)
            for p in self.predicates
            if (word := short(p)) in _NAMING
        }
        best: dict[str, tuple[bool, int, str]] = {}
        for thing, predicate, name, kind, _ in self.having(*places):
            if kind and name.strip():
                rank = kind[0] == "@" and kind[:3] != "@en", places[predicate], name
                best[thing] = min(rank, best.get(thing, rank))
        return {thing: " ".join(name.split()) for thing, (_, _, name) in best.items()}
