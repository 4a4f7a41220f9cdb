"""Finds the belief that a user means: by its id, or else by a piece of its id or text."""

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import NotFoundError
from kg_rz.common.wording import quoted, some
from kg_rz.graph import cells


def pick_belief(name: str, beliefs: pd.DataFrame) -> str:
    """The id of the belief that has the id `name`, or else of the only one that contains `name`.

    `beliefs` has the columns `id` and `text`. Both are searched, ignoring case. Raises
    NotFoundError if no belief matches, or several do.
    """
    piece = cells.text(name) or ""
    ids, texts = beliefs["id"].astype(TEXT), beliefs["text"].astype(TEXT)
    if (ids == piece).any():
        return piece
    in_id, in_text = (words.str.contains(piece, case=False, regex=False) for words in (ids, texts))
    found = sorted(ids[in_id | in_text])
    if not found:
        raise NotFoundError(f"No belief has {quoted(name)} in its id or text. Try a shorter piece.")
    if len(found) > 1:
        raise NotFoundError(
            f"{quoted(name)} fits several beliefs: {some(found, 5)}. Give an id or a longer piece."
        )
    return str(found[0])
