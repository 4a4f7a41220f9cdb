"""The statements that are being compared, with the sources that assert them."""

from hashlib import blake2s

import numpy as np
import pandas as pd

from kg_rz.graph.columns import Column, factorized, positions


class Claims:
    """A *claim* is one source asserting one statement.

    `table` has a row for each statement. `row`, `source` and `confidence` have an entry for each
    claim: the statement's row, the source's place in `sources`, and NaN or how sure the source is.
    """

    def __init__(self, statements: pd.DataFrame, asserted: pd.DataFrame) -> None:
        self.table = statements.assign(split_from=None)
        row = positions(pd.Index(statements["id"]), asserted["id"]).astype(np.int64)
        self.row: Column = row[row >= 0]
        self.source, names = factorized(asserted["source"][row >= 0])
        self.sources: list[str] = names.tolist()
        self.confidence = asserted["confidence"].to_numpy()[row >= 0]
        #: The ids of the statements that a user has confirmed.
        self.confirmed: set[str] = set()

    def counts(self) -> Column:
        """How many sources assert each statement."""
        return np.bincount(self.row, minlength=len(self.table))

    def of(self, column: str) -> Column:
        """A column of `table`, with an entry for each claim."""
        return np.asarray(self.table[column])[self.row]

    def assertions(self) -> pd.DataFrame:
        """The claims as `source`, `id` and `confidence`."""
        source = np.array(self.sources, dtype=object)[self.source]
        return pd.DataFrame({"source": source, "id": self.of("id"), "confidence": self.confidence})

    def assign(self, column: str, claims: Column, values: Column) -> None:
        """Set a column of `table` to what these claims mean.

        One statement can mean two things: `03/04/2020` is March in one source and April in
        another. It then keeps the meaning of its first claim, and each other meaning gets a copy of
        the statement, to which its claims move.
        """
        found = pd.DataFrame({"row": self.row[claims], "value": values}, index=claims)
        first = found.groupby("row")["value"].transform("first")
        own = self.table[column].to_numpy(copy=True)
        own[found["row"]] = first
        self.table[column] = own
        if (others := found[found["value"] != first]).empty:
            return
        heads = others.drop_duplicates()
        copies = self.table.take(heads["row"].to_numpy())
        marks = [
            blake2s(self.sources[s].encode()).hexdigest()[:6] for s in self.source[heads.index]
        ]
        copies = copies.assign(
            id=[f"{name}~{mark}" for name, mark in zip(copies["id"], marks, strict=True)],
            split_from=copies["split_from"].fillna(copies["id"]),
            **{column: heads["value"].to_numpy()},
        )
        copy = others.groupby(["row", "value"], sort=False).ngroup()
        self.row[others.index] = len(self.table) + copy
        self.table = pd.concat([self.table, copies], ignore_index=True)

    def keep(self, chosen: Column) -> None:
        """Drop all statements but those that the mask marks, and their claims."""
        kept = chosen[self.row]
        self.row = (np.cumsum(chosen) - 1)[self.row[kept]]
        self.source, self.confidence = self.source[kept], self.confidence[kept]
        self.table = self.table[chosen].reset_index(drop=True)
