"""Aligns the predicates of different vocabularies, as the data itself declares.

With `erected owl:equivalentProperty built`, the two are one predicate. With `capitalOf
owl:inverseOf capital`, the statement `Paris capitalOf France` counts as `France capital Paris`.
"""

from collections.abc import Callable, Iterator

import pandas as pd

from kg_rz.graph.statements import OWL, WIKIDATA, WIKIDATA_DIRECT, pairs_of, spellings

Pair = tuple[str, str]
#: Pairs of prefixes that are written for the same terms.
_INTERCHANGEABLE = [("https://schema.org/", "http://schema.org/"), (WIKIDATA_DIRECT, "")]


def equivalents(statements: pd.DataFrame) -> list[Pair]:
    """The pairs of predicates that mean the same."""
    declared = pairs_of(statements, spellings(f"{OWL}equivalentProperty"))
    return declared + [
        (name, other + name.removeprefix(prefix))
        for name in statements["predicate"].unique()
        for prefix, other in [*_INTERCHANGEABLE, _INTERCHANGEABLE[0][::-1]]
        if name.startswith(prefix)
    ]


def wikidata_twins(statements: pd.DataFrame) -> Iterator[Pair]:
    """Pair an IRI of Wikidata with its bare id, like Q42, where both occur."""
    if not any(name[:1] == "Q" and name[1:].isdecimal() for name in statements["subject"].unique()):
        return
    names = {*statements["subject"].unique(), *statements["object"].unique()}
    for name in sorted(name for name in names if name.startswith(WIKIDATA)):
        if (bare := name.removeprefix(WIKIDATA)) in names:
            yield bare, name


def inverses(
    statements: pd.DataFrame, usual: dict[str, str], is_ruled: Callable[[str], bool]
) -> dict[str, str]:
    """For each predicate whose statements are to be turned round, the predicate that they get.

    Of two inverses, the one stays that `is_ruled` as single-valued, or else the more usual one.
    """
    declared = pairs_of(statements, spellings(f"{OWL}inverseOf"))
    uses = statements["predicate"].map(usual).value_counts().to_dict() if declared else {}
    turned: dict[str, str] = {}
    for pair in declared:
        names = {usual.get(name, name) for name in pair}
        if len(names) == 2 and names.isdisjoint(turned):
            loser, kept = sorted(names, key=lambda n: (is_ruled(n), uses.get(n, 0), n))
            if loser not in turned.values():
                turned[loser] = kept
    return turned


def turned_round(
    statements: pd.DataFrame, usual: dict[str, str], turned: dict[str, str]
) -> pd.DataFrame:
    """The statements, with those of the predicates in `turned` as their inverses.

    The column `is_turned` marks them.
    """
    if not turned:
        return statements.assign(is_turned=False)
    inverse = statements["predicate"].map(usual).map(turned)
    chosen = inverse.notna() & ~statements["is_value"]
    return statements.assign(
        subject=statements["subject"].mask(chosen, statements["object"]),
        predicate=statements["predicate"].mask(chosen, inverse),
        object=statements["object"].mask(chosen, statements["subject"]),
        is_turned=chosen,
    )
