"""Merges files into one graph. `load` and `analyze` both follow these rules.

- A file is identified by its path. It gets a name that is unique in the graph, which its edges
  carry as their `origin`.
- A *local* id, such as a node number, means nothing outside its file. If one clashes with an id of
  another file, the file's new local ids all get its name as a prefix: `debate.json:7`.
- Where files state different values for one belief, the file that joined the graph later wins.
- An edge that several argument files state counts once, and belongs to the file that joined first.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count
from operator import or_
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.constants import PARTS
from kg_rz.common.fronts import option
from kg_rz.common.progress import log
from kg_rz.common.wording import condensed, counted, quoted, some
from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph, Origin, edge_frame
from kg_rz.graph.columns import Columns
from kg_rz.graph.file_parts import (
    NO_FILE,
    RULES,
    Part,
    only,
    stacked,
    stated_beliefs,
    statements_in,
    with_earlier_ids,
)
from kg_rz.graph.rules import Rules
from kg_rz.graph.rules_part import Applied, apply_rules
from kg_rz.graph.statements import ASSERTED_BY, HIGHEST_CONFIDENCE, assertion_lists, assertions
from kg_rz.graph.validation import unlisted_note

IN_MEMORY = Origin("python")


class Combined(BeliefGraph):
    """Several files read as one graph. They are merged only when its tables are asked for."""

    def __init__(self, graphs: list[BeliefGraph], remarks: Iterable[str] = ()) -> None:
        self._graphs, self.origin = graphs, None
        self.rules = reduce(or_, [graph.rules for graph in graphs])
        self.notes = [f"{(g.origin or IN_MEMORY).name}: {note}" for g in graphs for note in g.notes]
        self.notes += remarks

    def pieces(self) -> list[BeliefGraph]:
        """The graph of each file; or the merged graph alone, if the user has edited its tables."""
        untouched = not vars(self).keys() & {"_beliefs", "_edges"}
        return self._graphs if untouched or self.digest() == self._merged[1] else [self.checked()]

    @cached_property
    def _beliefs(self) -> pd.DataFrame:  # type: ignore[override]
        return self._merged[0].beliefs

    @cached_property
    def _edges(self) -> pd.DataFrame:  # type: ignore[override]
        return self._merged[0].edges

    @cached_property
    def _merged(self) -> tuple[BeliefGraph, str]:
        """The merged graph, and its digest before any edit."""
        merged = merge(self._graphs, None)
        beliefs = merged.graph.beliefs
        if len(merged.assertions):
            beliefs = beliefs.join(assertion_lists(merged.assertions), on="id")
        whole = BeliefGraph.unchecked(beliefs, merged.graph.edges, None)
        return whole, whole.digest()


class Assembly:
    """Builds a graph from parts, one for each file, kept in the order in which they first joined.

    It starts from the parts that are already loaded, so that a load can tell what its files change.
    """

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self.parts = {part.name: part for part in parts}
        #: The edges of each part that has been added or has changed here, by its name.
        self.edges: dict[str, Columns] = {}
        self.notes: list[str] = []
        self._earlier = list(self.parts.values())

    def add(
        self,
        graphs: Sequence[BeliefGraph],
        name: str | None = None,
        listings: Mapping[str, Collection[str]] | None = None,
        is_stored: bool = True,
    ) -> list[str]:
        """Add files, or replace their earlier versions, and return the names of their parts.

        `name`, if given, is used in place of the file's own. `listings` has the paths that each
        loaded folder or archive now holds. The part of a file that is gone from there is emptied.
        """
        if not graphs:
            return []
        # A lone graph that is not to be stored has nothing to be told apart from.
        digests = [graph.digest() for graph in graphs] if is_stored or len(graphs) > 1 else ["one"]
        names = [name] * len(graphs) if name else self._names(graphs, digests)
        for graph, own, digest in zip(graphs, names, digests, strict=True):
            self._enter(graph, own, digest)
        self._withdraw(listings or {})
        self._set_apart(dict(zip(names, graphs, strict=True)))
        self._share_relations()
        return names

    def apply_rules(
        self, rules: Rules, absent: Collection[str] = (), own: Iterable[Part] = ()
    ) -> Applied:
        """Derive the part RULES from the others and the user's `own`, without the `absent` ids."""
        parts = {part.name: part for part in own} | self.parts
        applied = apply_rules(parts, rules, absent, self.notes.append)
        if applied.part:
            self.parts[RULES], self.edges[RULES] = applied.part, applied.edges
        return applied

    def edge_table(self) -> pd.DataFrame:
        """The edges that were added here, each with its `origin`."""
        named = (
            edges | {"origin": columns.objects([name]).repeat(columns.length(edges))}
            for name, edges in (self.edges or {RULES: BeliefGraph().tables()[1]}).items()
        )
        return edge_frame(columns.concatenated(named))

    def remark(self) -> list[str]:
        """Log and return all notes, adding those on overruled values and possible typos."""
        if len(files := [part for name, part in self.parts.items() if name != RULES]) > 1:
            added = [part for part in files if part.name in self.edges]
            if not any(columns.length(self.edges[part.name]) for part in added):
                # Only the beliefs of these files can have been overruled.
                files = only(files, {name for part in added for name in part.ids})
            stated = stacked(files)
            self.notes.extend(self._overruled(stated))
            self.notes.extend(self._unlisted(stated))
        for note in condensed(self.notes):
            log.warning(note)
        return self.notes

    def _names(self, graphs: Sequence[BeliefGraph], digests: list[str]) -> list[str]:
        """Choose the name of each file's part.

        A file takes the name of an earlier part with the same path, or else with the same content.
        Any other file gets a new name.
        """
        origins = [graph.origin or IN_MEMORY for graph in graphs]
        by_path = {part.path: part.name for part in self.parts.values() if part.path}
        claimed = {by_path[origin.path] for origin in origins if origin.path in by_path}
        alike: dict[str, list[tuple[str, str | None]]] = defaultdict(list)
        for part in reversed(self.parts.values()):
            alike[part.digest].append((part.name, part.path))
        taken, names = set(self.parts), []
        for origin, digest in zip(origins, digests, strict=True):
            same = alike[digest]
            # Two files with local ids that are loaded together stay two, even with equal content.
            while origin.local_ids and same and same[-1][0] in claimed:
                same.pop()
            if origin.path in by_path:
                name = by_path[origin.path]
            elif same:
                name, path = same[-1]
                if origin.path:
                    self.notes.append(
                        f"{quoted(origin.path, 999)} has the same content as "
                        f"{quoted(path or name, 999)}, so it counts as that file. To count it "
                        f"twice, load it with {option(origin='NAME')}."
                    )
            else:
                name = next(name for name in _names(origin) if name not in taken)
                same.append((name, origin.path))
                if origin.name in self.parts and origin.name not in claimed:
                    self.notes.append(self._namesake_note(origin.name, name))
            if origin.path:
                by_path[origin.path] = name
            taken.add(name)
            claimed.add(name)
            names.append(name)
        return names

    def _namesake_note(self, name: str, new_name: str) -> str:
        return (
            f"{quoted(name)} is already loaded, from {self.parts[name].path or 'memory'}. That one "
            f"stays, and this one is added as {quoted(new_name)}. To replace a file with one from "
            f"another place, give its name with {option('origin')}."
        )

    def _enter(self, graph: BeliefGraph, name: str, digest: str) -> None:
        origin, earlier = graph.origin or IN_MEMORY, self.parts.get(name)
        path = origin.path
        is_copy = earlier and earlier.digest == digest and earlier.path != path
        if earlier and is_copy and earlier.path and Path(earlier.path).exists():
            path = earlier.path  # a copy does not take the place of the original
        beliefs, edges = graph.tables()
        if earlier:
            beliefs = with_earlier_ids(beliefs, earlier, self.parts.values())
        attributes = tuple(column for column in edges if column not in EDGE_COLUMNS)
        relations = edges if origin.edges_once or "rule" in edges else None
        self.parts[name] = Part(name, path, digest, beliefs, attributes, relations)
        self.edges[name] = edges

    def _withdraw(self, listings: Mapping[str, Collection[str]]) -> None:
        """Empty the parts whose files are gone from a folder or archive that is loaded again."""
        for part in self._earlier:
            if part.name in self.edges or not part.path or part.digest == NO_FILE:
                continue
            around = [paths for at, paths in listings.items() if part.path.startswith(at + os.sep)]
            if around and not (any(part.path in p for p in around) or Path(part.path).exists()):
                self._enter(BeliefGraph(), part.name, NO_FILE)
                self.parts[part.name] = replace(self.parts[part.name], path=part.path)
                self.notes.append(f"{quoted(part.name)} is gone, so what came from it is removed.")

    def _set_apart(self, graphs: Mapping[str, BeliefGraph]) -> None:
        """Prefix a file's new local ids with its name, if one of them is taken.

        Global ids are never renamed. An added file with no edges is assumed to describe the beliefs
        of other files, so its global ids do not count as taken.
        """
        local = {
            n: g.origin.local_ids for n, g in graphs.items() if g.origin and g.origin.local_ids
        }
        if not local:
            return
        before = {part.name: set(part.ids) for part in self._earlier if part.name in local}
        taken = Counter(belief for ids in before.values() for belief in ids)
        for name, part in self.parts.items():
            describes = name in self.edges and not columns.length(self.edges[name])
            if name in local:
                taken.update(set(part.ids) - local[name] - before.get(name, set()))
            elif not describes:
                taken.update(part.ids)
        for name, ids in local.items():
            own = before.get(name, set())
            new = [belief for belief in self.parts[name].ids if belief in ids and belief not in own]
            if any(taken[belief] or f"{name}:{belief}" in own for belief in new):
                self._rename(name, {belief: f"{name}:{belief}" for belief in new})
                self.notes.append(
                    f"{quoted(name)} has ids that another file uses too, so its own now read like "
                    f"{quoted(f'{name}:{new[0]}')}."
                )
            taken.update(self.parts[name].ids)

    def _rename(self, name: str, ids: Mapping[str, str]) -> None:
        def renamed(table: Columns, *keys: str) -> Columns:
            return table | {k: columns.objects([ids.get(v, v) for v in table[k]]) for k in keys}

        part, edges = self.parts[name], renamed(self.edges[name], "source", "target")
        relations = None if part.relations is None else edges
        beliefs = renamed(part.beliefs, "id")
        if PARTS in beliefs:
            beliefs[PARTS] = columns.objects(
                [
                    [ids.get(v, v) for v in own] if isinstance(own, list) else own
                    for own in beliefs[PARTS]
                ]
            )
        self.parts[name] = replace(part, beliefs=beliefs, relations=relations)
        self.edges[name] = edges

    def _share_relations(self) -> None:
        """Give each edge that counts only once to the first part that states it.

        If that file no longer states the edge, the next file that does takes it over.
        """
        before, repeats = dict(_firsts(self._earlier)), 0
        for name, first in _firsts(self.parts.values()):
            relations = self.parts[name].relations
            assert relations is not None
            repeats += int((~first).sum()) * (name in self.edges)
            if name in self.edges or not np.array_equal(first, before[name]):
                self.edges[name] = columns.rows(relations, first)
        if repeats:
            self.notes.append(f"Counted {counted(repeats, 'relation')} of several files only once.")

    def _overruled(self, stated: pd.DataFrame) -> Iterator[str]:
        """Notes on the beliefs for which a later file overrules the value of an earlier one."""
        shared = stated[stated["id"].duplicated(keep=False)]
        if HIGHEST_CONFIDENCE in shared:  # each source's confidence counts, so none is overruled
            shared = shared.assign(
                credibility=shared["credibility"].where(shared[HIGHEST_CONFIDENCE].isna())
            )
        for column in BELIEF_COLUMNS[1:]:
            values = shared[["id", column]].dropna()
            winners = values.reset_index(names="part").groupby("id").last().loc[values["id"]]
            lost = values[column].to_numpy() != winners[column].to_numpy()
            pairs = zip(values.index[lost], winners["part"][lost], strict=True)
            by_pair: dict[tuple[str, str], list[str]] = {}
            for pair, belief in zip(pairs, values["id"][lost], strict=True):
                by_pair.setdefault(pair, []).append(belief)
            for (loser, winner), ids in by_pair.items():
                if loser in self.edges or winner in self.edges:
                    yield (
                        f"{winner} overrules {loser or 'what was written by hand'} on the {column} "
                        f"of {counted(len(ids), 'belief')}: {some(ids)}."
                    )

    def _unlisted(self, stated: pd.DataFrame) -> Iterator[str]:
        """Notes on ids that an edge list names and no file describes, since they may be typos."""
        describing = set(stated.index[stated.drop(columns="id").notna().any(axis=1)])
        listed = set(stated["id"][stated.index.isin(describing)].tolist())
        for name, edges in self.edges.items():
            if describing and name not in {*describing, RULES} and columns.length(edges):
                ids = self.parts[name].ids
                unlisted = [belief for belief in ids if belief not in listed]
                if 0 < len(unlisted) < len(ids):
                    yield f"{name}: {unlisted_note(unlisted)}"


@dataclass(frozen=True)
class Merged:
    """Several graphs as one."""

    graph: BeliefGraph
    #: Which `source` asserts which belief `id`, and with which `confidence`.
    assertions: pd.DataFrame
    #: How the values of each predicate were compared.
    comparisons: list[dict[str, Any]]


def merge(graphs: Sequence[BeliefGraph], rules: Rules | None) -> Merged:
    """Merge checked graphs.

    If `rules` is None, nothing is derived, not even from the rules that the data declares.
    """
    if len(graphs) == 1 and not (
        rules or graphs[0].tables()[0].keys() & {"predicate", ASSERTED_BY}
    ):
        return Merged(graphs[0], assertions([]), [])
    assembly = Assembly()
    assembly.add(graphs, is_stored=False)
    if rules is None:
        asserted, comparisons = statements_in(assembly.parts.values())[1], []
    else:
        applied = assembly.apply_rules(rules)
        asserted, comparisons = applied.assertions, applied.comparisons
    assembly.remark()
    edges = columns.concatenated(assembly.edges.values())
    graph = BeliefGraph.unchecked(stated_beliefs(assembly.parts.values()), edges, None)
    return Merged(graph, asserted, comparisons)


def _firsts(parts: Iterable[Part]) -> Iterator[tuple[str, columns.Column]]:
    """For each part whose edges count only once, a mask of those that no earlier part states."""
    seen: set[tuple[object, ...]] = set()
    for part in parts:
        if (table := part.relations) is not None:
            aims = table.get("aims_at", np.full(columns.length(table), None))
            ends = (table[name].tolist() for name in ("source", "target", "sign"))
            keys = list(zip(*ends, aims, strict=True))
            yield part.name, np.array([key not in seen for key in keys], dtype=bool)
            seen.update(keys)


def _names(origin: Origin) -> Iterator[str]:
    """Candidate names for a file: its own, then with ever more of its folders, then numbered."""
    yield origin.name
    folders = PurePath(origin.path or "").parts[1:]
    yield from ("/".join(folders[-depth:]) for depth in range(2, len(folders) + 1))
    yield from (f"{origin.name} ({number})" for number in count(2))
