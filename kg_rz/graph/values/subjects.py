"""Gives one name to the subjects that are one entity.

Subjects are one if they are harmless spellings of each other, if `owl:sameAs` says so, or if a
table of matching ids does.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from kg_rz.common.wording import counted, quoted
from kg_rz.graph import columns
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.text import alike, plainness

Pair = tuple[str, str]


def by_source(claims: Claims) -> dict[str, set[str]]:
    """The subjects of each source."""
    found = pd.Series(claims.of("subject")).groupby(claims.source).agg(set)
    return {claims.sources[int(str(source))]: own for source, own in found.items()}


def unify(
    claims: Claims,
    same: Sequence[Pair],
    matches: pd.DataFrame,
    by_spelling: bool,
    note: Callable[[str], None],
) -> dict[str, str]:
    """Add the column `about`, with the name that each statement's subject goes by.

    Returns that name for each subject that was joined to another.
    """
    claims.table["about"] = claims.table["subject"].astype(object)
    matched = _scoped(claims, matches, note) if len(matches) else matches["id"]
    firsts = matched.groupby([matches["file"], matches["cluster"]]).transform("first")
    codes, names = pd.factorize(claims.table["about"])
    spelled = list(_spellings(claims, codes, names.tolist())) if by_spelling else []
    if not (pairs := [*same, *zip(firsts, matched, strict=True), *spelled]):
        return {}
    counts = Counter(dict(zip(names, np.bincount(codes, claims.counts()), strict=True)))
    leading = set(firsts)

    def rank(name: str) -> tuple[object, ...]:
        return not counts[name], name not in leading, -counts[name], plainness(name), name

    usual = joined(pairs, rank)
    claims.table["about"] = columns.objects([usual.get(name, name) for name in names])[codes]
    if spelled:
        one, other = spelled[0]
        note(
            f"Joined {counted(len(spelled), 'spelling')} of subjects, such as {quoted(other)} with "
            f"{quoted(one)}."
        )
    return usual


def joined(
    pairs: Iterable[Pair], rank: Callable[[str], tuple[object, ...]] = lambda name: (name,)
) -> dict[str, str]:
    """For each name in the pairs, the first by `rank` of all that a chain of pairs leads to."""
    from scipy import sparse  # slow to import, and questions do not need it
    from scipy.sparse import csgraph

    codes, names = pd.factorize(columns.objects([name for pair in pairs for name in pair]))
    ends = codes[::2], codes[1::2]
    links = sparse.coo_array((np.ones(len(codes) // 2), ends), (len(names), len(names)))
    group = dict(zip(names, csgraph.connected_components(links, directed=False)[1], strict=True))
    first = {group[name]: name for name in sorted(names, key=rank, reverse=True)}
    return {name: first[number] for name, number in group.items()}


def _spellings(claims: Claims, codes: columns.Column, names: list[str]) -> Iterator[Pair]:
    """The pairs of subjects that differ only in spelling.

    Where two sources each use both spellings, the difference is meant, as in `Polish` and `polish`.
    """
    if not (groups := alike(names)):
        return
    subject = codes[claims.row]
    chosen = np.isin(subject, np.concatenate(groups))
    users: dict[int, set[int]] = defaultdict(set)
    for number, source in zip(
        subject[chosen].tolist(), claims.source[chosen].tolist(), strict=True
    ):
        users[number].add(source)
    for group in groups:
        uses = Counter(source for number in group for source in users[number])
        if sum(count > 1 for count in uses.values()) < 2:
            yield from ((names[group[0]], names[number]) for number in group[1:])


def _scoped(claims: Claims, matches: pd.DataFrame, note: Callable[[str], None]) -> "pd.Series[str]":
    """The matches' ids, where an id that means something else in each source gets its prefix.

    If `crm` has a 7 and the matches join the 7 of `erp` with another id, then each source numbers
    its own records. Equal ids then say nothing, and become `crm:7` and `erp:7`.
    """
    subjects, named = by_source(claims), matches[matches["source"] != ""]
    own = {source: subjects.get(source, set()) for source in named["source"].unique()}
    uses = Counter(name for names in own.values() for name in names)
    shared = {name for name, count in uses.items() if count > 1}
    doubtful = named[named["id"].isin(shared)]
    pairs = doubtful.merge(named, on=["file", "cluster"], suffixes=("", "_other"))
    pairs = pairs[(pairs["source"] != pairs["source_other"]) & (pairs["id"] != pairs["id_other"])]
    ends = zip(pairs["id"], pairs["source_other"], strict=True)
    if not any(name in own[source] for name, source in ends):
        return matches["id"]
    source, subject = columns.objects(claims.sources)[claims.source], claims.of("subject")
    chosen = np.flatnonzero(pd.Series(subject).isin(shared) & pd.Series(source).isin(own))
    names = source[chosen] + ":" + subject[chosen]
    claims.assign("about", chosen, names)
    note(
        "The matches show that each source has ids of its own. Equal ids are therefore not joined, "
        f"and read like {quoted(names[0])}."
    )
    is_scoped = matches["id"].isin(shared) & (matches["source"] != "")
    return matches["id"].mask(is_scoped, matches["source"] + ":" + matches["id"])
