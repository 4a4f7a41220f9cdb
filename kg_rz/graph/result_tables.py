"""The results of a run as plain tables, which is all that the store needs to know of them."""

from dataclasses import dataclass

import pandas as pd

from kg_rz.common.constants import SOURCE_FIGURES
from kg_rz.common.dtypes import TEXT
from kg_rz.graph.belief_graph import BeliefGraph


@dataclass(frozen=True)
class ResultTables:
    """A graph and what was computed for it, in the shape in which Neo4j stores them."""

    #: The graph that the results were computed for.
    graph: BeliefGraph
    #: A row for each belief, ordered by id: `id`, `text`, `credibility`, `confidence`, `status`,
    #: `accepted`, `zone`, `side`, `dispute`, `sourced_credibility`, `item_verdict` and
    #: `item_runner_up`.
    beliefs: pd.DataFrame
    #: A row for each zone, best first, with the properties of `:ReasoningZone`.
    zones: pd.DataFrame
    #: `zone`, `id` and `side`, for each belief in each zone.
    members: pd.DataFrame


def typed_sources(sources: pd.DataFrame) -> pd.DataFrame:
    """The table of sources with the same types, whether it was computed or read from Neo4j."""
    counts = dict.fromkeys(["checked", "checked_right"], int)
    kinds = dict.fromkeys(SOURCE_FIGURES, float) | counts | {"copies": TEXT}
    return sources.assign(**{name: sources[name].fillna(0) for name in counts}).astype(kinds)
