"""Finds the few beliefs that bear on all others, though no edge leads from them."""

import numpy as np

from kg_rz.analysis.workings import Workings
from kg_rz.graph.contradictions import owl
from kg_rz.graph.statements import item_term
from kg_rz.graph.values.hierarchy import direction

_MOST, _MOST_SPELLINGS = 1000, 5000


def of(workings: Workings) -> list[str] | None:
    """The ids of the confirmed values, and of two of the most credible beliefs.

    The former teach the trust in sources. Credibilities are measured against the latter.
    With these and their items, any part of the graph that no edge leaves can be computed by itself.
    None if that is not so, as under calibration or with a quantile for θ.
    """
    settings, testimony = workings.settings, workings.attribution.testimony
    is_quantile = isinstance(settings.theta, str) and settings.theta != "neutral"
    if settings.calibrate or is_quantile or testimony is None or len(testimony.confirmed) > _MOST:
        return None
    credibility = np.nan_to_num(workings.solution.network.credibility)
    best = np.argsort(-credibility, kind="stable")[:_MOST]
    # Of different subjects, so that one stays at the top whatever a trial does to the other's item.
    best = best[~item_term(workings.beliefs.take(best), "subject").duplicated().to_numpy()][:2]
    return list(workings.ids.take(np.concatenate([testimony.confirmed, best])))


def names(workings: Workings) -> dict[str, dict[str, str]] | None:
    """The name that each predicate goes by, and each subject that goes by another than its own.

    With these, the rivals of a new statement can be found without reading the others. None if that
    is not so, since the data has axioms, or a hierarchy that is stated from the top down.
    """
    beliefs = workings.beliefs.reindex(
        columns=["subject", "predicate", "object", "item_subject", "item_predicate"]
    ).dropna(subset="predicate")
    verbs = beliefs.drop_duplicates("predicate")
    predicates = dict(zip(verbs["predicate"], item_term(verbs, "predicate"), strict=True))
    subjects = beliefs[["subject", "item_subject"]].dropna().drop_duplicates()
    if len(subjects) + len(predicates) > _MOST_SPELLINGS or subjects["subject"].duplicated().any():
        return None
    if owl.has_axioms(beliefs) or any(direction(str(name)) < 0 for name in predicates):
        return None
    return {"predicates": predicates, "subjects": dict(subjects.to_numpy().tolist())}
