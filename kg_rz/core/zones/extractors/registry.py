"""The ways to find zones.

An extractor gives connected, balanced zones, on the numbering of the components that it is handed.
What it finds in one component depends on nothing outside it but its `recipe`. That is what lets
a later run keep the zones of a component that has not changed.
"""

from collections.abc import Callable
from importlib import import_module

from kg_rz.common import constants
from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Matrix
from kg_rz.core.zones.components import Components

Extractor = Callable[[Components, Settings], Matrix]

EXTRACTORS: dict[str, Extractor] = {
    name: import_module(f"{__package__}.{name}").extract for name in constants.EXTRACTORS
}
# Raise this with any change to what an extractor finds, so that stored zones are found anew.
_EDITION = 1


def recipe(settings: Settings) -> str:
    """All that extractors read, besides the components."""
    return f"{_EDITION} {settings.extractor} {settings.effort} {settings.tau}"
