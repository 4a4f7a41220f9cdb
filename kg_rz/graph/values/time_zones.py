"""The time zone that follows a clock time: an offset, or an abbreviation like EST."""

import re
from typing import NamedTuple

_OFFSET = re.compile(r" ?\(?(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?(?![-/.\d])\)?(?:\[[\w/]+\])?")
_NAME = re.compile(r" ?\(?([A-Z]{1,4}T|UTC|Z|MSK|MES?Z|[A-Z][a-z]+/[A-Za-z_]+)\b\)?")
#: The hours ahead of UTC that each abbreviation can stand for.
_HOURS = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT", "WET"], (0,)),
    **dict.fromkeys(["CET", "MEZ", "WEST", "WAT"], (1,)),
    **dict.fromkeys(["CEST", "MESZ", "EET", "SAST", "CAT"], (2,)),
    **dict.fromkeys(["EEST", "MSK", "EAT"], (3,)),
    **dict.fromkeys(["SGT", "HKT", "AWST"], (8,)),
    **dict.fromkeys(["JST", "KST"], (9,)),
    "AEST": (10,),
    "AEDT": (11,),
    "NZST": (12,),
    "NZDT": (13,),
    "BRT": (-3,),
    "HST": (-10,),
    "EST": (-5,),
    "EDT": (-4,),
    "MST": (-7,),
    "MDT": (-6,),
    "PDT": (-7,),
    "CDT": (-5,),
    "PST": (-8,),
    "AKST": (-9,),
    "AKDT": (-8,),
    "CST": (-6, 8),
    "AST": (-4, 3),
    "BST": (1, 6),
    "IST": (5.5, 1, 2),
}


class Zone(NamedTuple):
    """Minutes ahead of UTC, or else the `name` of a zone whose offset is not certain."""

    offset: int | None
    name: str = ""

    def may_be(self, other: "Zone") -> bool:
        """Whether one is an abbreviation for the other's offset, as CST can be for -06:00."""
        return any(
            two.offset in [60 * hours for hours in _HOURS.get(one.name, ())]
            for one, two in ((self, other), (other, self))
        )


def cut(text: str) -> tuple[Zone | None, str]:
    """The zone that a text starts with, if any, and the rest of the text."""
    if (found := _OFFSET.match(text)) and int(found[2]) <= 14:
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return Zone(-minutes if found[1] == "-" else minutes), text[found.end() :]
    if (found := _NAME.match(text)) and found[1] not in ("SAT", "OCT", "SEPT"):
        hours = _HOURS.get(found[1], ())
        zone = Zone(int(60 * hours[0])) if len(hours) == 1 else Zone(None, found[1])
        return zone, text[found.end() :]
    return None, text
