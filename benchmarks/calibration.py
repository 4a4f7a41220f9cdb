"""Scores calibration with its constants chosen on the other sets, and draws what checks achieve.

    python -m benchmarks.calibration [CORPUS]

For each set in turn, the constants that do best on all other sets are used on it. The days of the
flights are left out together, since they have the same sources.
"""

import itertools
import logging
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import kg_rz
from benchmarks import raw, truth
from benchmarks.raw import ITEM
from kg_rz.analysis.result import workings_of
from kg_rz.core.arrays import Floats, Ints, Mask
from kg_rz.core.sources import review, winners
from kg_rz.core.sources.calibration import Constants
from kg_rz.core.sources.credibility import Testimony
from kg_rz.core.sources.trust import Trust, weigh

GRID = [Constants(*c) for c in itertools.product((0.2, 0.5, 0.8), (0.1, 0.3, 0.6), (0.2, 0.4, 0.6))]
CHECKS = (0, 5, 10, 20, 40, 80)
_RANDOM_ORDERS = 5


@dataclass(frozen=True)
class Scored:
    """One set's testimony. `item` numbers the gold items, with -1 for a value of any other."""

    name: str
    testimony: Testimony
    item: Ints
    is_right: Mask
    items: int

    @classmethod
    def of(
        cls, name: str, result: kg_rz.Result, gold: pd.DataFrame, clean: raw.Cleaner
    ) -> "Scored":
        workings = workings_of(result)
        testimony = workings.attribution.testimony
        assert testimony
        found = workings.beliefs[[*ITEM, "object"]].merge(
            gold.reset_index(drop=True).reset_index(names="item").drop_duplicates(ITEM),
            "left",
            ITEM,
        )
        is_leaf = testimony.asserts.sum(axis=0) > 0
        item = np.where(is_leaf, found["item"].fillna(-1), -1).astype(int)
        is_right = (found["object"].map(clean) == found["clean"]).to_numpy() & is_leaf
        return cls(name, testimony, item, is_right, len(gold))

    def score(self, shares: Floats, checked: Ints | None = None) -> tuple[float, float]:
        """The winners' accuracy, where a tie of k earns 1/k, and their mean stated probability.

        The `checked` items count as right.
        """
        rows = pd.DataFrame({"item": self.item, "p": shares.round(9), "right": self.is_right})
        known = np.zeros(0, int) if checked is None else checked
        rows = rows[(self.item >= 0) & ~np.isin(self.item, known)]
        top = rows[rows["p"] == rows.groupby("item")["p"].transform("max")].groupby("item").mean()
        return (float(top["right"].sum()) + len(known)) / self.items, float(top["p"].mean())

    def after(self, checked: Ints) -> Trust:
        confirmed = np.flatnonzero(self.is_right & np.isin(self.item, checked))
        return weigh(replace(self.testimony, confirmed=confirmed), calibrate=True)

    def to_review(self, trust: Trust, checked: Ints) -> Ints:
        """The gold items that are still to be checked, in the order of `review`."""
        rivals, order = (
            self.testimony.rivals,
            np.argsort(-np.nan_to_num(trust.shares), kind="stable"),
        )
        best = np.flatnonzero(winners.winners(order, rivals) & ~trust.checks.is_checked)
        rival = winners.runners_up(order, rivals)[best]
        best, rival = best[rival >= 0], rival[rival >= 0]
        backers = self.testimony.asserts.T.tocsr()
        ranked = review.ranked(backers, best, rival, trust.support, trust.checks.tries)[0]
        items = pd.unique(self.item[best[ranked]])
        return items[(items >= 0) & ~np.isin(items, checked)]


def sets(corpus: Path) -> Iterator[Scored]:
    for claims in sorted(corpus.glob("truth/*.claims.csv.gz")):
        name = claims.name.partition(".")[0]
        gold = truth.gold_of(claims.with_name(f"{name}.gold.csv.gz"))
        gold = gold[ITEM].assign(clean=gold["object"].map(_number_or_text))
        yield Scored.of(name, kg_rz.analyze(claims, single_valued="*"), gold, _number_or_text)
    for name, file, key, columns, clean in raw.sets(corpus / "raw"):
        gold = raw.cells(corpus / "raw" / f"{name}.gold.tsv.gz", key, columns, clean)
        yield Scored.of(name, kg_rz.analyze(file, single_valued="*"), gold, clean)


def left_out(scored: list[Scored]) -> pd.DataFrame:
    """For each set: the vote, and calibration with the constants that the other sets choose."""
    votes = np.array([s.score(np.nan_to_num(weigh(s.testimony, False).shares))[0] for s in scored])
    found = np.array(
        [[s.score(np.nan_to_num(weigh(s.testimony, True, c).shares)) for s in scored] for c in GRID]
    )
    gain, gap = found[..., 0] - votes, np.abs(found[..., 1] - found[..., 0])
    # A loss against the vote counts fivefold, and a wrong probability a tenth.
    merit = gain + 4 * np.minimum(gain, 0) - gap / 10
    family = pd.Series([s.name[:4] for s in scored])
    by_family = pd.DataFrame(merit.T).groupby(family).mean()
    print("All sets together choose", GRID[int(by_family.mean().to_numpy().argmax())])
    chosen = [int(by_family.drop(name).mean().to_numpy().argmax()) for name in family]
    accuracy, stated = found[chosen, range(len(scored))].T
    columns = {"vote": votes, "calibrated": accuracy, "stated probability": stated}
    return pd.DataFrame(columns, index=[s.name for s in scored])


def curves(one: Scored) -> dict[str, Floats]:
    """The accuracy after each number of `CHECKS`, in the order of `review` and in random ones."""
    checked, reviewed = np.zeros(0, int), []
    for count in CHECKS:
        if count:
            more = one.to_review(one.after(checked), checked)[: count - len(checked)]
            checked = np.concatenate([checked, more])
        reviewed.append(one.score(np.nan_to_num(one.after(checked).shares), checked)[0])
    items = np.unique(one.item[one.item >= 0])
    orders = (np.random.default_rng(seed).permutation(items) for seed in range(_RANDOM_ORDERS))
    at_random = [
        [one.score(np.nan_to_num(one.after(o[:n]).shares), o[:n])[0] for n in CHECKS]
        for o in orders
    ]
    return {"review": np.array(reviewed), "random": np.mean(at_random, axis=0)}


def checks_needed(found: dict[str, Floats]) -> float:
    """How many checks in the order of `review` reach what the most random ones do. NaN for more."""
    reached = np.maximum.accumulate(found["review"])
    return float(np.interp(found["random"][-1], reached, CHECKS, right=np.nan))


def draw(found: dict[str, dict[str, Floats]], path: Path) -> None:
    figure = Figure((12, 2.3 * -(-len(found) // 5)), layout="constrained")
    for place, (name, own) in enumerate(found.items(), 1):
        axes = figure.add_subplot(-(-len(found) // 5), 5, place)
        for (order, accuracy), colour in zip(own.items(), ("#1f63b5", "#8a919b"), strict=True):
            axes.plot(CHECKS, accuracy, "o-", color=colour, label=order, markersize=3)
        axes.set_title(name, fontsize=10)
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *axes.get_legend_handles_labels(),
        loc="lower right",
        title="order of the checks",
        frameon=False,
        bbox_to_anchor=(0.97, 0.12),
    )
    figure.supxlabel("checked items", fontsize=10)
    figure.supylabel("accuracy", fontsize=10)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90, metadata={"Software": None})


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def main() -> None:
    logging.getLogger("kg_rz").setLevel(logging.ERROR)
    corpus = Path(sys.argv[1] if sys.argv[1:] else os.environ["KG_RZ_CORPUS"])
    scored = list(sets(corpus))
    table, found = left_out(scored), {one.name: curves(one) for one in scored}
    table[f"checks to match {CHECKS[-1]} random ones"] = [
        checks_needed(own) for own in found.values()
    ]
    print(table.round(3).to_string())
    for name, after in raw.with_checks(corpus / "raw"):
        print(f"{name}: {after:.3f} on the rest, with every tenth gold flight confirmed")
    draw(found, path := Path("build", "checks.png"))
    print(f"Drew {path}.")


if __name__ == "__main__":
    main()
