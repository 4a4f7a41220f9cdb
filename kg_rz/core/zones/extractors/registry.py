"""The extractors by name, and what each of them has to guarantee.

An extractor returns connected, balanced zones, numbered like the components that it is given. What
it finds in a component may depend only on that component and on the settings in `recipe`. A later
run relies on this to keep the zones of a component that has not changed.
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
    """The settings that extractors depend on, as text for the fingerprint of a zone."""
    return f"{_EDITION} {settings.extractor} {settings.effort} {settings.tau}"
