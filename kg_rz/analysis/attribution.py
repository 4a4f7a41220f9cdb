"""Derives the credibility of beliefs from their sources, by way of `core/sources/`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.common.constants import SINGLE_VALUED
from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.network import Network, adjacency
from kg_rz.core.sources import calibration, credibility
from kg_rz.graph.columns import places


@dataclass(frozen=True)
class Attribution:
    """The sources of a graph, and the credibility that they give to its beliefs.

    `sources` has the columns `id`, `credibility` and `stated` (whether the user set it). `asserts`
    has a row for each source, with a 1 for each belief that it asserts.
    """

    sources: pd.DataFrame
    asserts: Matrix
    #: The credibility that each belief has from its sources. NaN if it states its own, or has none.
    sourced: Floats
    #: None if nobody asserts anything.
    testimony: credibility.Testimony | None = None

    @cached_property
    def names(self) -> "pd.Index[str]":
        return pd.Index(self.sources["id"].astype("str"))

    def applied(self, network: Network) -> Network:
        """The network with the credibility from sources filled in wherever a belief states none."""
        known = np.where(np.isnan(network.credibility), self.sourced, network.credibility)
        return replace(network, credibility=known)


def attribute(
    beliefs: pd.DataFrame,
    edges: pd.DataFrame,
    network: Network,
    assertions: pd.DataFrame,
    stated: Mapping[str, float],
    calibrate: bool,
) -> Attribution:
    """Compute the credibility of each source, and of each belief that a source asserts.

    `beliefs` are in the order of the network. `assertions` has the columns `source` and `id`.
    `stated` has the credibilities that the user gave to sources; `calibrate` learns the others.
    """
    names = pd.Index(sorted({*assertions["source"].unique().tolist(), *stated}), dtype="str")
    rated = np.array([stated.get(name, np.nan) for name in names], dtype=float)
    sources = pd.DataFrame({"id": names, "credibility": rated, "stated": ~np.isnan(rated)})
    if assertions.empty:
        nothing = sparse.csr_array((len(names), network.size))
        return Attribution(sources, nothing, np.full(network.size, np.nan))

    ids = pd.Index(beliefs["id"])
    ends = places(names, assertions["source"]), places(ids, assertions["id"])
    asserts = (
        sparse.coo_array((np.ones(len(assertions)), ends), (len(names), len(ids))).tocsr().sign()
    )
    ruled = edges.reindex(columns=["source", "target", "type", "rule"])
    ruled = ruled[ruled["rule"].notna() if calibrate else ruled["type"] == SINGLE_VALUED]
    one, other = (places(ids, ruled[end]) for end in ("source", "target"))
    rivals = adjacency(len(ids), one, other, np.ones(len(ruled)))
    topic, value = (
        pd.factorize(column.astype("str").fillna(""), sort=True)[0]
        for _, column in beliefs.reindex(columns=["predicate", "object"]).items()
    )
    testimony = credibility.Testimony(
        asserts, rated, (rivals + rivals.T).tocsr().sign(), topic, value
    )
    shares, trust = (calibration.learn if calibrate else credibility.from_sources)(testimony)
    sourced = np.where(np.isnan(network.credibility), shares.round(DECIMALS), np.nan)
    return Attribution(
        sources.assign(credibility=trust.round(DECIMALS)), asserts, sourced, testimony
    )
