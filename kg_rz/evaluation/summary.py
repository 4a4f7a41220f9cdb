"""Means and 95% intervals over seeds."""

import pandas as pd

#: For each protocol: the columns that group its rows besides graph and method, and its main
#: measures.
_LAYOUT = {
    "P1": (["alpha", "eta"], ["steps", "r"]),
    "P2": ([], ["node_f1", "zone_f1", "unbalanced_zones"]),
    "P3": ([], ["churn", "tau_churn", "churn_with_hysteresis", "tau_stability"]),
    "P4": (["mass"], ["stability", "false_collapse"]),
}
COLUMNS = [
    "protocol",
    "graph",
    "method",
    "alpha",
    "eta",
    "mass",
    "measure",
    "mean",
    "ci95",
    "seeds",
]


def summarize(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the mean of each main measure over the seeds, with `ci95` = 1.96·sd/√seeds.

    Rows of one group and one seed are averaged first. `seeds` counts the seeds that have the
    measure; an empty atlas, for example, has no stability.
    """
    parts = []
    for protocol, table in tables.items():
        axes, measures = _LAYOUT[protocol]
        keys = ["graph", "method", *axes]
        counted = table[table["selected"]] if "selected" in table else table
        by_seed = counted.groupby([*keys, "seed"], sort=False)[measures].mean()
        for measure in measures:
            over = by_seed[measure].groupby(keys, sort=False)
            interval = 1.96 * over.std() / over.count() ** 0.5
            part = pd.DataFrame({"mean": over.mean(), "ci95": interval, "seeds": over.count()})
            parts.append(part.reset_index().assign(protocol=protocol, measure=measure))
    return pd.concat(parts, ignore_index=True).reindex(columns=COLUMNS)
