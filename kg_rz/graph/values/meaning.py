"""What one value means, in a form that can be compared with other values of its predicate."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Meaning:
    """Two values with the same `key` are the same value.

    Values with different keys may still *agree*, as a year does with its days. A subclass says when
    they do, and which of the two is the finer.
    """

    key: str

    @property
    def precision(self) -> int:
        """Of two values that agree, the finer has the higher precision."""
        return 0

    @property
    def grain(self) -> Hashable:
        """Different values of the same grain never agree, which spares comparing most pairs."""
        return None

    def agrees(self, other: "Meaning") -> bool:
        """Whether both values can be true of one thing at once. Their keys differ."""
        return False


@dataclass(frozen=True)
class Parsed:
    """What a text means. That may depend on a *convention*, such as putting the day first.

    `27/06/1931` has one `meaning`, and `shows` that its writer puts the day first. `04/03/1950` has
    an `option` for each convention, and its `meaning` is one that equals neither of them.
    """

    meaning: Meaning
    shows: str | None = None
    options: Mapping[str, Meaning] | None = None
