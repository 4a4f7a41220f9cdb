"""Derives the credibility of beliefs from their sources, by way of `core/sources/`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.analysis.pooling import Pool, RuleEdges, gathered, selection
from kg_rz.common.constants import CROWDED, SINGLE_VALUED, SOURCE_FIGURES
from kg_rz.common.dtypes import TEXT
from kg_rz.core.arrays import Floats, Ints, Matrix, indicator, row_of_entries
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.network import Network, Values
from kg_rz.core.sources import credibility
from kg_rz.core.sources.trust import Trust, weigh
from kg_rz.graph.columns import factorized, places
from kg_rz.graph.statements import CONFIRMED, DEPRECATED, PREFERRED, RANK, item_term

# Two sources are named as copies from this likeness on.
_LEAST_LIKENESS = 0.25
_FIGURE_DECIMALS = 3


@dataclass(frozen=True)
class Attribution:
    """The sources of a graph, and the credibility that they give to its beliefs.

    `sources` has the columns `id`, `credibility`, `stated` (whether the user set it) and
    `SOURCE_FIGURES`. `asserts` has a row for each source, with a 1 for each belief that it asserts,
    unless that is a marker, is deprecated, or is set aside in a crowded item.
    """

    sources: pd.DataFrame
    asserts: Matrix
    #: The credibility that each belief has from its sources. NaN if it states its own, has no
    #: source, or follows another belief.
    sourced: Floats
    #: The network with those credibilities filled in, and with agreeing statements pooled.
    network: Network
    #: The assertions of agreeing statements, pooled. All are None if nobody asserts anything.
    testimony: credibility.Testimony | None = None
    pool: Pool | None = None
    trust: Trust | None = None

    @cached_property
    def names(self) -> "pd.Index[str]":
        return pd.Index(self.sources["id"].astype(TEXT))

    @cached_property
    def backers(self) -> Matrix:
        """A row for each belief, with a 1 for each source that counts for its value."""
        pooled = self.testimony.asserts if self.testimony else self.asserts
        leaves = pooled.T.tocsr()
        if self.pool is None or self.network.values is None:
            return leaves
        # A coarser value has the sources of its own spellings, and not those of finer values.
        own = (self.asserts @ selection(self.pool.lead)).T.tocsr()
        return indicator((leaves + own)[self.pool.lead])


def attribute(
    beliefs: pd.DataFrame,
    ids: "pd.Index[str]",
    edges: pd.DataFrame,
    network: Network,
    assertions: pd.DataFrame,
    stated: Mapping[str, float],
    calibrate: bool,
) -> Attribution:
    """Compute the credibility of each source, and of each belief that a source asserts.

    `beliefs` and their `ids` are in the order of the network. `assertions` has the columns
    `source`, `id` and `confidence`. `stated` has the credibilities that the user gave to sources;
    `calibrate` learns the others.
    """
    names = pd.Index(sorted({*factorized(assertions["source"])[1], *stated}), dtype=TEXT)
    rated = np.array([stated.get(name, np.nan) for name in names], dtype=float)
    sources = pd.DataFrame({"id": names, "credibility": rated, "stated": ~np.isnan(rated)})
    if assertions.empty:
        sources = sources.reindex(columns=[*sources.columns, *SOURCE_FIGURES])
        nothing = sparse.csr_array((len(names), network.size))
        return Attribution(sources, nothing, np.full(network.size, np.nan), network)

    marks = beliefs.reindex(columns=["no_value", CONFIRMED])
    is_marker, is_confirmed = marks.eq(True).to_numpy().T
    rank = beliefs.reindex(columns=[RANK])[RANK]
    is_marker = is_marker | rank.eq(DEPRECATED).to_numpy()  # its sources count for nothing either
    ruled = RuleEdges(edges, ids)
    is_marker |= np.diff(ruled.of_type(CROWDED).indptr) > 0
    source, said = places(names, assertions["source"]), places(ids, assertions["id"])
    confidence = assertions["confidence"].to_numpy()[kept := ~is_marker[said]]
    source, said = source[kept], said[kept]
    asserts = indicator(
        sparse.coo_array((np.ones(len(said)), (source, said)), (len(names), len(ids)))
    )

    pool, rivals = Pool.of(ruled), _both_ways(ruled.of_type(SINGLE_VALUED))
    votes = pool.votes()
    topic, value = (
        _ranks(column)
        for column in (
            item_term(beliefs, "predicate"),
            beliefs.reindex(columns=["object"])["object"],
        )
    )
    testimony = credibility.Testimony(
        indicator(asserts @ votes),
        rated,
        _both_ways(ruled.contradictions()) if calibrate else rivals,
        topic,
        value,
        _lean(source, said, confidence, votes, rivals),
        np.unique(pool.leaves[np.flatnonzero(is_confirmed)].indices),
    )
    if (is_preferred := rank.eq(PREFERRED).to_numpy()).any():
        preferred = np.unique(pool.leaves[np.flatnonzero(is_preferred)].indices)
        testimony = replace(testimony, lean=testimony.lean + _head_start(testimony, preferred))
    trust = weigh(testimony, calibrate)
    shares, is_checked = trust.shares.round(DECIMALS), trust.checks.is_checked

    is_own = ~(np.isnan(network.credibility) | is_checked)
    follows = pool.follows(np.where(is_own, network.credibility, shares))
    network = gathered(network, follows)
    if trust.checks:  # a check overrules what was stated of an item's values
        own = (np.where(is_checked, np.nan, v) for v in (network.credibility, network.authority))
        network = replace(network, credibility=next(own), authority=next(own))
    is_unstated = np.isnan(network.credibility)
    is_empty = is_marker & is_unstated & np.isnan(network.authority)
    is_idle = is_empty | (follows != np.arange(len(ids)))
    sourced = np.where(is_unstated & ~is_idle, shares, np.nan)
    known = np.where(is_idle, 0, np.where(is_unstated, sourced, network.credibility))
    network = replace(network, credibility=known, values=Values(follows, rivals, is_empty))
    sources = sources.assign(**_figures(names, trust))
    return Attribution(sources, asserts, sourced, network, testimony, pool, trust)


def _ranks(column: "pd.Series[Any]") -> Ints:
    """A number for each entry, by the order of the texts. A missing one counts as empty."""
    codes, distinct = factorized(column)
    texts = pd.Series([*distinct, *[""] * bool((codes < 0).any())], dtype=object).astype(TEXT)
    return np.asarray(pd.factorize(texts, sort=True)[0][codes])


def _figures(names: "pd.Index[str]", trust: Trust) -> dict[str, Any]:
    """The columns `credibility` and `SOURCE_FIGURES`, for each source."""
    copies = trust.copies
    is_copy = copies.likeness >= _LEAST_LIKENESS
    figures = (
        *(bound.round(_FIGURE_DECIMALS) for bound in trust.accuracy()),
        trust.checks.tries.round().astype(np.int64),
        trust.checks.hits.round().astype(np.int64),
        pd.array(np.where(is_copy, names.to_numpy()[copies.partner], np.array(None)), dtype=TEXT),
        np.where(is_copy, copies.likeness.round(_FIGURE_DECIMALS), np.nan),
        copies.independence.round(_FIGURE_DECIMALS),
    )
    return {
        "credibility": trust.credibility.round(DECIMALS),
        **dict(zip(SOURCE_FIGURES, figures, strict=True)),
    }


def _head_start(testimony: credibility.Testimony, preferred: Ints) -> Floats:
    """What a preferred rank adds to a leaf's log odds: those of its best other rival."""
    logs = testimony.logs(np.nan_to_num(testimony.stated, nan=credibility.USUAL))
    logs[preferred] = 0
    rivals, added = testimony.rivals[preferred], np.zeros(len(logs))
    np.maximum.at(added, preferred[row_of_entries(rivals)], logs[rivals.indices])
    return added


def _both_ways(matrix: Matrix) -> Matrix:
    return indicator(matrix + matrix.T)


def _lean(source: Ints, said: Ints, confidence: Floats, votes: Matrix, rivals: Matrix) -> Floats:
    """What stated confidences add to each leaf's log odds. Of one source, the highest counts."""
    stated = ~np.isnan(confidence)
    reached = votes[said[stated]]
    claim = row_of_entries(reached)
    highest = (
        pd.Series(confidence[stated][claim]).groupby([reached.indices, source[stated][claim]]).max()
    )
    leaf = highest.index.get_level_values(0).to_numpy(np.int64)
    added = credibility.stated_log_odds(
        np.asarray(highest, dtype=np.float64), np.diff(rivals.indptr)[leaf] > 0
    )
    return np.bincount(leaf, added, votes.shape[0]).astype(float)
