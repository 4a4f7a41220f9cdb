"""Edges that hold both ways."""

import pandas as pd

from kg_rz.graph.belief_graph import BeliefGraph


def make_mutual(graph: BeliefGraph, rows: "pd.Series[bool] | bool" = True) -> None:
    """Add the reverse of each of these edges, unless the graph has that already."""
    edges = graph.edges
    reverse = edges.assign(source=edges["target"], target=edges["source"])
    given, wanted = (
        pd.MultiIndex.from_frame(frame[["source", "target", "sign"]]) for frame in (edges, reverse)
    )
    graph.edges = pd.concat([edges, reverse[~wanted.isin(given) & rows]], ignore_index=True)
