"""How files come together in one graph. `load` and `analyze` both follow these rules.

- A file is known by its path. Its edges carry a short name that no other file of the graph has.
- Ids that are only local are set apart with that name, as soon as one of them is taken.
- Where files state different values for one belief, the file that joined later wins.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePath

import pandas as pd

from kg_rz.graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph, Origin, unlisted_note
from kg_rz.phrases import counted, quoted, some
from kg_rz.progress import log

IN_MEMORY = Origin("python")


@dataclass(frozen=True)
class Part:
    """What one file says of beliefs, under the name that it has in a graph."""

    name: str
    path: str | None
    digest: str
    beliefs: pd.DataFrame
    edge_attributes: tuple[str, ...] = ()


class Combined(BeliefGraph):
    """Several files read as one graph. They can be loaded one by one until it is edited."""

    def __init__(self, graphs: list[BeliefGraph]) -> None:
        merged = merge(graphs)
        self.beliefs, self.edges, self.origin = merged.beliefs, merged.edges, None
        self.notes = [f"{(g.origin or IN_MEMORY).name}: {note}" for g in graphs for note in g.notes]
        self._graphs, self._as_read = graphs, self.digest()

    def pieces(self) -> list[BeliefGraph]:
        """The graphs of the single files, or else the edited whole."""
        return self._graphs if self.digest() == self._as_read else [self.checked()]


class Assembly:
    """The parts of one graph, in the order in which they first joined it."""

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self.parts = {part.name: part for part in parts}
        #: The edges of each part that was added here, by its name.
        self.edges: dict[str, pd.DataFrame] = {}
        self.notes: list[str] = []

    def add(self, graph: BeliefGraph, name: str | None = None) -> str:
        """Add a file, or replace its earlier version. Returns its name, which `name` can force."""
        origin, digest = graph.origin or IN_MEMORY, graph.digest()
        name = name or self._known_as(origin, digest) or self._new_name(origin)
        path, earlier = origin.path, self.parts.get(name)
        if earlier and earlier.digest == digest and earlier.path and Path(earlier.path).exists():
            path = earlier.path  # a copy does not take the place of the original
        if origin.local_ids:
            graph = self._set_apart(graph, name)
        attributes = tuple(graph.edges.columns.drop(list(EDGE_COLUMNS)))
        self.parts[name] = Part(name, path, digest, graph.beliefs, attributes)
        self.edges[name] = graph.edges
        return name

    def remark(self) -> list[str]:
        """Log and return the notes, with those on how the added files fit the others."""
        stated = stacked(self.parts.values())
        self.notes.extend(self._overruled(stated))
        self.notes.extend(self._unlisted(stated))
        for note in self.notes:
            log.warning(note)
        return self.notes

    def _known_as(self, origin: Origin, digest: str) -> str | None:
        for part in self.parts.values():
            if origin.path and part.path == origin.path:
                return part.name
        for part in self.parts.values():
            if part.digest == digest:
                if origin.path:
                    self.notes.append(
                        f"{origin.path} has the same content as {part.path or part.name}, "
                        "so it counts as that file. To count it twice, load it with --origin NAME."
                    )
                return part.name
        return None

    def _new_name(self, origin: Origin) -> str:
        name = next(name for name in _names(origin) if name not in self.parts)
        # Two files of one command are plainly meant to be two.
        if name != origin.name and origin.name not in self.edges:
            other = self.parts[origin.name].path or "memory"
            self.notes.append(
                f"{quoted(origin.name)} is already loaded, from {other}. That one stays, and this "
                f"one is added as {quoted(name)}. To replace a file with one from another place, "
                "give its name with --origin."
            )
        return name

    def _set_apart(self, graph: BeliefGraph, name: str) -> BeliefGraph:
        ids = graph.beliefs["id"]
        scoped = f"{name}:" + ids
        own = self.parts[name].beliefs["id"] if name in self.parts else ids[:0]
        taken = stacked(part for part in self.parts.values() if part.name != name)["id"]
        free = ids.isin(own)
        if not ((ids.isin(taken) & ~free).any() or scoped.isin(own).any()):
            return graph
        self.notes.append(
            f"{name} has ids that another file uses too, so its own now read like "
            f"{quoted(scoped[~free].iloc[0])}."
        )
        renamed = pd.Series(ids.where(free, scoped).array, index=ids)
        return BeliefGraph.unchecked(
            graph.beliefs.assign(id=renamed.array),
            graph.edges.assign(
                **{end: renamed.loc[graph.edges[end]].array for end in ("source", "target")}
            ),
            graph.origin,
        )

    def _overruled(self, stated: pd.DataFrame) -> Iterator[str]:
        shared = stated[stated["id"].duplicated(keep=False)]
        for column in BELIEF_COLUMNS[1:]:
            values = shared[["id", column]].dropna()
            winners = values.reset_index(names="part").groupby("id").last().loc[values["id"]]
            lost = values[column].to_numpy() != winners[column].to_numpy()
            pairs = zip(values.index[lost], winners["part"][lost], strict=True)
            by_pair: dict[tuple[str, str], list[str]] = {}
            for pair, belief in zip(pairs, values["id"][lost], strict=True):
                by_pair.setdefault(pair, []).append(belief)
            for (loser, winner), ids in by_pair.items():
                if self.edges.keys() & {loser, winner}:
                    yield (
                        f"{winner} overrules {loser or 'what was written by hand'} on the {column} "
                        f"of {counted(len(ids), 'belief')}: {some(ids)}."
                    )

    def _unlisted(self, stated: pd.DataFrame) -> Iterator[str]:
        """Where some files describe beliefs, an id that only a list of edges has may be a typo."""
        describing = stated.index[stated.drop(columns="id").notna().any(axis=1)].unique()
        listed = stated["id"][stated.index.isin(describing)]
        for name in self.edges:
            if len(describing) and name not in describing and len(self.edges[name]):
                ids = self.parts[name].beliefs["id"]
                if len(unlisted := ids[~ids.isin(listed)]):
                    yield f"{name}: {unlisted_note(unlisted.tolist())}"


def stacked(parts: Iterable[Part]) -> pd.DataFrame:
    """All that the parts say of beliefs, indexed by the name of the part that says it."""
    frames = [part.beliefs.set_axis([part.name] * len(part.beliefs)) for part in parts]
    return pd.concat(frames or [BeliefGraph().beliefs])


def stated_beliefs(parts: Iterable[Part]) -> pd.DataFrame:
    """A row for each belief, with the last value that any part states for each column."""
    stated = stacked(parts)
    if stated["id"].is_unique:
        return stated.reset_index(drop=True)
    return stated.groupby("id", sort=False).last().reset_index()


def merge(graphs: Sequence[BeliefGraph]) -> BeliefGraph:
    """One graph from several checked ones."""
    if len(graphs) == 1:
        return graphs[0]
    assembly = Assembly()
    for graph in graphs:
        assembly.add(graph)
    assembly.remark()
    edges = pd.concat(assembly.edges.values(), ignore_index=True)
    return BeliefGraph.unchecked(stated_beliefs(assembly.parts.values()), edges, None)


def _names(origin: Origin) -> Iterator[str]:
    """The file's name, then with more and more of its folders, then with a number."""
    yield origin.name
    folders = PurePath(origin.path or "").parts[1:]
    yield from ("/".join(folders[-depth:]) for depth in range(2, len(folders) + 1))
    yield from (f"{origin.name} ({number})" for number in count(2))
