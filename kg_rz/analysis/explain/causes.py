"""Finds the credibilities that a belief's confidence depends on most, however far away they are.

One adjoint solve gives the derivatives with respect to all of them; see
`core/confidence/sensitivity.py`.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.analysis.workings import Workings
from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.confidence import sensitivity
from kg_rz.core.confidence.propagation import DECIMALS, NOISE
from kg_rz.core.confidence.sensitivity import Linearised

_COLUMNS = ["kind", "id", "text", "credibility", "sensitivity", "rescaling", "path"]


def deepest(workings: Workings, linear: Linearised, belief: int, most: int | None) -> pd.DataFrame:
    """A table of the `most` beliefs, authorities and sources that move this belief most.

    `sensitivity` is the derivative of its confidence with respect to the cause's credibility, with
    the highest credibility held constant. All credibilities are divided by the highest, so a cause
    that moves the highest has a second effect, `rescaling`. The total derivative is their sum.
    `path` is the strongest chain of beliefs from the cause to this belief.
    """
    if most == 0:
        return pd.DataFrame(columns=_COLUMNS)
    network = linear.network
    seed = np.zeros(network.size)
    seed[belief] = 1
    adjoint = linear.adjoint(seed)
    slopes, through = linear.by_credibility(adjoint), source_slopes(workings)
    by_authority = linear.by_authority(adjoint) + seed * ~np.isnan(network.authority)
    fixed, sources = ~np.isnan(network.authority), workings.attribution.sources
    # Statements that tie at the top mostly share their sources, and so move as one.
    top = slopes.is_top / max(1, slopes.is_top.sum())
    table = pd.concat(
        [
            workings.beliefs[["id", "text"]].assign(
                kind=np.where(fixed, "authority", "belief"),
                credibility=np.where(fixed, network.authority, network.credibility),
                sensitivity=np.where(fixed, by_authority, slopes.held),
                rescaling=np.where(fixed, 0, slopes.rescaling),
            ),
            sources[["id", "credibility"]].assign(
                kind="source",
                sensitivity=through @ slopes.held,
                rescaling=slopes.by_top * (through @ top),
            ),
        ]
    ).reset_index(names="number")
    table[["sensitivity", "rescaling"]] = table[["sensitivity", "rescaling"]].round(DECIMALS) + 0.0
    table = table[table["sensitivity"].abs() > NOISE]
    table = table.sort_values("sensitivity", key=lambda s: -s.abs(), kind="stable")[:most]

    starts = [
        _main_statement(through, slopes.held, number) if kind == "source" else number
        for kind, number in zip(table["kind"], table["number"], strict=True)
    ]
    paths = linear.strongest_paths(belief, np.array(starts, dtype=int))
    ways = [workings.ids.take(path).tolist() for path in paths]
    return table.assign(path=pd.Series(ways, table.index, object))[_COLUMNS].reset_index(drop=True)


def source_slopes(workings: Workings) -> Matrix:
    """∂Ψ/∂a: how each belief's credibility Ψ moves with each source's a, a row for each source.

    What calibration or checks have learnt, such as confusion and copying, is treated as constant.
    """
    attribution = workings.attribution
    if (testimony := attribution.testimony) is None:
        return sparse.csr_array(attribution.asserts.shape)
    trust = attribution.sources["credibility"].to_numpy()
    logs = testimony.logs(trust)
    if workings.settings.calibrate or len(testimony.confirmed):
        logs = np.log(np.maximum(np.nan_to_num(workings.solution.network.credibility), NOISE))
    return sensitivity.by_source(testimony, trust, attribution.sourced, logs)


def _main_statement(through: Matrix, held: Floats, source: int) -> int:
    """The statement through which a source has most effect: one that it asserts, or a rival."""
    row = through[[source]]
    return int(row.indices[np.argmax(np.abs(row.data * held[row.indices]))])
