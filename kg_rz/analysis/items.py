"""The best value of each item, which is a subject with a predicate and perhaps a period."""

import numpy as np
import pandas as pd

from kg_rz.analysis.attribution import Attribution
from kg_rz.common.dtypes import TEXT
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.arrays import Floats
from kg_rz.core.solve import Solution
from kg_rz.core.sources.winners import runners_up, winners
from kg_rz.graph import cells, columns
from kg_rz.graph.statements import PERIOD, item_term
from kg_rz.graph.value_table import ITEM


def winning(beliefs: pd.DataFrame, solution: Solution, attribution: Attribution) -> pd.DataFrame:
    """A row for each winning value, indexed by its belief's number.

    It has the columns `ITEM`, the item's `verdict`, and the number of the best `rival`, or -1.
    """
    network, pool, values = solution.network, attribution.pool, solution.network.values
    trust = attribution.trust
    if not (pool and trust and values and {"subject", "predicate"} <= set(beliefs)):
        return pd.DataFrame(columns=[*ITEM, "verdict", "rival"]).astype({"rival": int})
    has = beliefs.reindex(columns=["subject", "predicate", "negated"])
    is_value = has["subject"].notna() & has["predicate"].notna() & ~has["negated"].eq(True)
    is_value &= (values.follows == np.arange(network.size)) & ~values.is_empty
    level, credibility = solution.standing.level, np.nan_to_num(network.credibility)
    order = np.lexsort((-_record(attribution, credibility), -credibility, level))
    order = order[is_value.to_numpy()[order]]
    best = np.flatnonzero(winners(order, (values.rivals + pool.close).tocsr()))

    own = beliefs.take(best)
    when = columns.of_frame(own.reindex(columns=list(PERIOD)))
    table = pd.DataFrame(
        {term: item_term(own, term) for term in ITEM[:2]}
        | {name: cells.each(when, name, _period_text, "beliefs") for name in PERIOD},
        dtype=TEXT,
    )
    (item,) = columns.row_numbers([table], ITEM)
    accepted, rival = is_accepted(solution.status)[best], runners_up(order, values.rivals)[best]
    # Of several values that are no rivals, only the accepted ones are given, if there are any.
    kept = accepted | (np.bincount(item, accepted)[item] == 0)
    best, item, accepted, rival = (column[kept] for column in (best, item, accepted, rival))

    is_tied = (rival >= 0) & (level[rival] == level[best])
    is_tied &= np.isclose(credibility[rival], credibility[best]) | (
        solution.standing.confidence[best] > 0
    )
    against = network.contradiction.sum(axis=0) + network.contradiction.sum(axis=1)
    cases = {
        "tied": np.bincount(item, is_tied)[item] > 0,
        "several": np.bincount(item)[item] > 1,
        "confirmed": trust.checks.is_true[best] & (credibility[best] == 1),
        "disputed": ~accepted & (against[best] > 0),
        "settled": rival >= 0,
        "agreed": np.diff(attribution.backers.indptr)[best] > 1,
    }
    verdict = np.select(list(cases.values()), list(cases), "single source")
    found: pd.DataFrame = table.loc[kept]
    return found.assign(verdict=verdict, rival=rival)


def _record(attribution: Attribution, credibility: Floats) -> Floats:
    """For each value, how well its sources do on all items. Of tied values, the best is shown."""
    assert attribution.testimony
    asserts = attribution.testimony.asserts
    mean = asserts @ credibility / np.maximum(1, np.diff(asserts.indptr))
    return np.asarray(asserts.T @ mean).round(9)


def _period_text(value: object) -> str | None:
    return None if isinstance(value, list | dict) else cells.text(value)
