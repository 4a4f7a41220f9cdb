"""Scores `values` on conflicting claims as their sources wrote them, with no cleaning beforehand.

The rules for telling a right value are those of the corpus. kg-rz itself knows none of them.
"""

import re
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path

import pandas as pd

import kg_rz

TIMES = ["scheduled departure", "actual departure", "scheduled arrival", "actual arrival"]
ITEM = ["subject", "predicate"]
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::\d\d)?\s*([ap])?", re.IGNORECASE)

Cleaner = Callable[[str], Hashable]


def clock(text: str) -> int | None:
    """The minutes since midnight of the first clock time, whatever the date and the zone."""
    if not (found := _CLOCK.search(re.sub(r"\([^)]*\)", "", text))):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "p") if found[3] else int(found[1])
    return 60 * hour + int(found[2])


def words(text: str) -> frozenset[str] | None:
    """The words of a list of authors, without single letters, "and" and "jr"."""
    return frozenset(re.findall(r"[a-z]{2,}", text.lower())) - {"and", "jr"} or None


def cells(file: Path, key: str, columns: list[str], clean: Cleaner) -> pd.DataFrame:
    """The cells of these columns as `subject`, `predicate`, `text` and its `clean` value."""
    table = pd.read_csv(file, sep="\t", dtype=str, encoding="latin-1", quoting=3, na_filter=False)
    kept = [key, *table.columns.intersection(["source"])]
    rows = table.melt(kept, columns, "predicate", "text").rename(columns={key: "subject"})
    rows = rows.assign(subject=rows["subject"].str.strip(), clean=rows["text"].map(clean))
    return rows.dropna().drop_duplicates(rows.columns.drop("text"))


def vote(claims: pd.DataFrame, gold: pd.DataFrame) -> float:
    """The accuracy of a majority vote on the cleaned values. A tie of k values earns 1/k."""
    counts = claims.merge(gold[ITEM]).groupby([*ITEM, "clean"], sort=False).size()
    best = counts[counts == counts.groupby(ITEM).transform("max")].reset_index()
    found = best.merge(gold, on=ITEM, suffixes=("", "_gold"))
    right = found["clean"] == found["clean_gold"]
    total = float(right.groupby([found[name] for name in ITEM]).mean().sum())
    return total / len(gold)


def accuracy(result: kg_rz.Result, gold: pd.DataFrame, clean: Cleaner) -> float:
    """The share of the gold items for which `values` gives a right value. A tie counts as given."""
    found = result.values().merge(gold, on=ITEM)
    return float((found["object"].map(clean) == found["clean"]).sum() / len(gold))


def spelling_share(result: kg_rz.Result, columns: list[str], clean: Cleaner) -> float:
    """The share of the conflicts whose two values are the same once they are cleaned."""
    pairs = result.conflicts()
    pairs = pairs[pairs["predicate"].isin(columns)]
    one, other = pairs["object"].map(clean), pairs["rival_object"].map(clean)
    return float((one.notna() & (one == other)).mean())


def sets(folder: Path) -> Iterator[tuple[str, Path, str, list[str], Cleaner]]:
    """The name, the file, the key, the scored columns and the cleaner of each raw set."""
    for file in sorted(folder.glob("flights-*[0-9].tsv.gz")):
        yield file.name.partition(".")[0], file, "flight", TIMES, clock
    yield "books", folder / "books.tsv.gz", "isbn", ["authors"], words


def with_checks(folder: Path) -> Iterator[tuple[str, float]]:
    """For each day, the accuracy on the other flights once every tenth gold flight is confirmed."""
    for name, file, key, columns, clean in sets(folder):
        if key == "flight":
            gold = cells(folder / f"{name}.gold.tsv.gz", key, columns, clean)
            is_checked = gold["subject"].isin(gold["subject"].unique()[::10])
            confirmed = gold[is_checked].rename(columns={"text": "object"})
            result = kg_rz.analyze(file, single_valued="*", confirmed=confirmed)
            yield name, accuracy(result, gold[~is_checked], clean)


def phone_conflicts(folder: Path) -> tuple[int, int]:
    """The phone conflicts between the two restaurant guides, and those whose digits differ."""
    guides = [folder / "fodors.csv", folder / "zagats.csv"]
    same_as = folder / "matches_fodors_zagats.csv"
    pairs = kg_rz.analyze([*guides], single_valued="phone", same_as=same_as).conflicts()
    one, other = (
        pairs[end].str.replace(r"\D", "", regex=True) for end in ("object", "rival_object")
    )
    return len(pairs), int((one != other).sum())


def report(folder: Path) -> None:
    for name, file, key, columns, clean in sets(folder):
        gold = cells(folder / f"{name}.gold.tsv.gz", key, columns, clean)
        result = kg_rz.analyze(file, single_valued="*")
        print(
            f"{name:<18}values {accuracy(result, gold, clean):.4f}  "
            f"vote on cleaned values {vote(cells(file, key, columns, clean), gold):.4f}  "
            f"conflicts between spellings {spelling_share(result, columns, clean):.2%}"
        )
    print("restaurants       {} phone conflicts, {} of them real".format(*phone_conflicts(folder)))
