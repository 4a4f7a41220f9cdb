"""The warnings of a run, such as that no belief reaches θ."""

from collections.abc import Iterator

import numpy as np

from kg_rz.analysis.workings import Workings
from kg_rz.common.fronts import command, option
from kg_rz.common.settings import Settings
from kg_rz.common.wording import counted, some

# Clipping is worth a warning if it hits this many of the beliefs with objections, and this share of
# them; or else very many.
_MANY, _LARGE_SHARE, _VERY_MANY = 3, 0.05, 100


def of_run(workings: Workings) -> list[str]:
    """A sentence for each thing that may be wrong, with the option that would mend it."""
    solution, settings, edges = workings.solution, workings.settings, workings.edges
    standing, warnings = solution.standing, list(_of_semantics(workings))
    # Statements that all tie, or all agree, are an answer and no fault.
    if len(standing.level) > 1 and not (standing.level.any() or solution.network.values):
        warnings.append(
            f"Confidence is flat: every belief has {standing.confidence[0]:.4g}, so it ranks "
            f"nothing. State credibilities, or check the edges, {option('prior')} and "
            f"{option('flow')}."
        )
    if len(standing.level) and not standing.confident.any():
        warnings.append(
            f"No belief reaches θ = {workings.threshold:g}; the highest confidence is "
            f"{standing.confidence.max():.4g}. Try {option(theta='neutral')} or "
            f"{option(theta='q0.75')}."
        )
    if settings.calibrate and not (
        "rule" in edges and (edges["rule"].notna() & (edges["sign"] < 0)).any()
    ):
        warnings.append(
            "No sources disagree, so calibration has next to nothing to learn from. State a "
            f"rule, such as {option(single_valued='PREDICATE')}."
        )
    trust, values = workings.attribution.trust, solution.network.values
    if settings.calibrate and trust and values and trust.by_checks < 0.5:
        reliance = trust.reliance[np.diff(values.rivals.indptr) > 0]
        if len(reliance) and reliance.mean() < 0.5:
            warnings.append(
                "Nearly all sources say the same as some other, so their agreement cannot tell "
                "good sources from copiers, and calibration stays near a plain vote. A few checked "
                f"values can: {command('review')} lists those to check."
            )
    atlas = solution.atlas
    if atlas.unclosed:
        warnings.append(
            f"{option('closure')} dropped {counted(atlas.unclosed, 'zone')} whose members "
            "support beliefs that would unbalance it."
        )
    elif not atlas.rivals and settings.rivals and len(solution.witnesses.left_out):
        warnings.append(
            f"No rival zone of {max(2, settings.min_size)} beliefs or more overlaps the "
            f"others by less than {option(tau=settings.tau)}. A higher {option('tau')} "
            "leaves more room."
        )
    return warnings


def _of_semantics(workings: Workings) -> Iterator[str]:
    """On uniqueness, on settings that the semantics ignores, and on clipping."""
    settings, solution, usual = workings.settings, workings.solution, Settings()
    if settings.semantics != "paper":
        if len(ranged := workings.ranges):
            yield (
                f"Confidence is a range, and not one value, for {counted(len(ranged), 'belief')}: "
                f"{some(ranged['id'], 3, workings.called)}. There may be several solutions, as "
                "between two camps that attack each other; the one shown is reached from the "
                f"priors. {command('explain')} gives a belief's range."
            )
        for name in ("alpha", "eta"):
            if getattr(settings, name) != getattr(usual, name):
                yield f"{option(name)} has no effect with {option(semantics=settings.semantics)}."
        return
    if solution.propagation.certificate is None:
        yield (
            "Confidence settled, but it is unproved that this is the only solution. "
            f"An {option('alpha')} below {1 / (1 + settings.eta):.3g} would prove it."
        )
    standing = solution.standing
    is_opposed = (solution.scales.against > standing.noise) & np.isnan(solution.network.authority)
    opposed, clipped = int(is_opposed.sum()), int((standing.confidence[is_opposed] == 1).sum())
    if clipped >= min(_VERY_MANY, max(_MANY, _LARGE_SHARE * opposed)):
        yield (
            f"{clipped:,} of the {opposed:,} beliefs with objections are clipped at a confidence "
            "of "
            f"1, which hides how strong the objections are. {option(semantics='evidence')} never "
            "clips."
        )
