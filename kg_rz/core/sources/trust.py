"""Weighs the sources: as the user rates them, by checked values, and by their agreement."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, expit

from kg_rz.core.arrays import Floats
from kg_rz.core.sources import accuracy, calibration
from kg_rz.core.sources.calibration import Constants
from kg_rz.core.sources.checks import Checks
from kg_rz.core.sources.contest import Contest
from kg_rz.core.sources.copying import Copies
from kg_rz.core.sources.credibility import USUAL, Testimony, from_sources, log_odds, shares_of

# The vote by checks starts so many right answers ahead of a plain vote, and behind calibration.
_AHEAD, _BEHIND = 1.0, 2.0


@dataclass(frozen=True)
class Trust:
    """What the sources give to the beliefs, and how far each source is trusted."""

    #: Ψ of each belief, or NaN if nobody asserts or confirms it.
    shares: Floats
    #: Each source's credibility a.
    credibility: Floats
    #: For each source, how many of its claims seem true and how many false, with a prior.
    right: Floats
    wrong: Floats
    #: The weight of each claim in a vote, and each value's share of that vote.
    weights: Floats
    support: Floats
    checks: Checks
    copies: Copies
    #: For each value, how far calibration's models decide it, and not a vote. From 0 to 1.
    reliance: Floats
    #: How far the vote by checks decides, and not calibration or a plain vote. From 0 to 1.
    by_checks: float

    def accuracy(self) -> tuple[Floats, Floats, Floats]:
        """Each source's accuracy, and the bounds of its 95% interval by a Beta distribution."""
        low, high = (betaincinv(self.right, self.wrong, share) for share in (0.025, 0.975))
        return self.right / (self.right + self.wrong), np.asarray(low), np.asarray(high)


def weigh(testimony: Testimony, calibrate: bool, constants: Constants | None = None) -> Trust:
    """Ψ of each belief and the trust in each source. A credibility that the user gave stays."""
    contest = Contest(testimony)
    checks = Checks(contest)
    if calibrate:
        return _calibrated(contest, checks, constants or Constants())
    weights, by_checks = contest.weights(), 0.0
    if checks:
        (right, wrong), checked = checks.record(), checks.weights()
        lead = checks.score(contest.vote(checked)) - checks.score(contest.vote(weights))
        by_checks = float(expit(lead + _AHEAD))
        weights = (1 - by_checks) * weights + by_checks * checked
        credibility = np.where(contest.is_free, right / (right + wrong), testimony.stated)
        shares = shares_of(_logs(contest, credibility, weights), testimony.rivals)
        shares = checks.applied(np.where(contest.votes > 0, shares, np.nan))
    else:
        shares, credibility = from_sources(testimony)
        right, wrong = accuracy.record(contest, contest.share(np.nan_to_num(shares)))
    support, copies = contest.vote(weights), Copies.none(contest.sources)
    unused = np.zeros(contest.size)
    return Trust(
        shares, credibility, right, wrong, weights, support, checks, copies, unused, by_checks
    )


def _calibrated(contest: Contest, checks: Checks, constants: Constants) -> Trust:
    learnt = calibration.learn(contest, constants)
    truth, support, weights, by_checks = learnt.truth, learnt.careful, learnt.weights, 0.0
    if checks:
        # Neither estimate has seen an item's own check, so the checks can tell which is better.
        checked = checks.weights()
        vote, usual = contest.vote(checked), np.full(contest.sources, USUAL)
        by_checks = float(expit(checks.score(vote) - checks.score(truth) - _BEHIND))
        pairs = (
            (truth, contest.softmax(_logs(contest, usual, checked))),
            (support, vote),
            (weights, checked),
        )
        truth, support, weights = ((1 - by_checks) * old + by_checks * new for old, new in pairs)
    right, wrong = accuracy.record(contest, checks.applied(truth), checks.is_checked)
    credibility = np.where(contest.is_free, right / (right + wrong), contest.testimony.stated)
    stated = (1 - constants.caution) * truth + constants.caution * support
    # So far one of an item's values is taken to be right. The plain formula says how likely that
    # is.
    plain = shares_of(contest.testimony.logs(credibility), contest.rivals)
    shares = np.where(
        contest.votes > 0,
        stated * np.minimum(learnt.is_given, plain + contest.rivals @ plain),
        np.nan,
    )
    return Trust(
        checks.applied(shares),
        credibility,
        right,
        wrong,
        weights,
        stated,
        checks,
        learnt.copies,
        learnt.reliance,
        by_checks,
    )


def _logs(contest: Contest, credibility: Floats, weights: Floats) -> Floats:
    """The log odds that an item's sources give in all, shared among its values by their weights.

    With equal weights those are the plain log odds, and a lone claim gets its source's credibility.
    """
    own = contest.total(np.maximum(log_odds(credibility), 0.01)[contest.source])
    share = contest.share(contest.total(weights))
    return np.asarray((own + contest.rivals @ own) * share + contest.testimony.lean)
