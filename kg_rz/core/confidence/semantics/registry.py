"""The semantics by name."""

from kg_rz.common.settings import Settings
from kg_rz.core.confidence.semantics.base import Semantics
from kg_rz.core.confidence.semantics.df_quad import DfQuad
from kg_rz.core.confidence.semantics.evidence import Evidence
from kg_rz.core.confidence.semantics.paper import Paper
from kg_rz.core.confidence.semantics.quadratic_energy import QuadraticEnergy

_BY_NAME: dict[str, type[Semantics]] = {
    "paper": Paper,
    "evidence": Evidence,
    "df-quad": DfQuad,
    "quadratic-energy": QuadraticEnergy,
}


def semantics_of(settings: Settings) -> Semantics:
    """The semantics that these settings name."""
    return _BY_NAME[settings.semantics](settings)
