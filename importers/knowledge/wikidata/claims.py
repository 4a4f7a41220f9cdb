"""Turns Wikidata's claims into statements, whichever format they come in."""

import re
from dataclasses import dataclass, field

from kg_rz.common import memory_budget
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted, some
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import DEPRECATED, PREFERRED, short

from ...builders.statement_graph import Statements
from ...builders.statement_rows import in_chosen_reading
from ...documents.document import Document
from .values import NO_VALUE, UNKNOWN, Value

#: Values by their property.
Snaks = dict[str, list[Value]]
#: The properties of a reference that name its source, best first: stated in, URL, imported from.
_SOURCES = ("P248", "P854", "P143")
_START, _END, _POINT, _PART = "P580", "P582", "P585", "P518"
#: The languages of a name, best first. `mul` is the default for all languages.
LANGUAGES = ("en", "mul")
#: The names of much-used properties, for files that lack them.
_PROPERTIES = dict(
    pair.strip().split(" ", 1)
    for pair in """P6 head of government, P17 country, P19 place of birth, P20 place of death,
    P21 sex or gender, P22 father, P25 mother, P26 spouse, P27 country of citizenship,
    P31 instance of, P35 head of state, P36 capital, P40 child, P47 shares border with, P50 author,
    P69 educated at, P106 occupation, P108 employer, P112 founded by, P131 located in,
    P159 headquarters location, P166 award received, P169 chief executive officer,
    P279 subclass of, P361 part of, P569 date of birth, P570 date of death, P571 inception,
    P577 publication date, P625 coordinate location, P856 official website, P1082 population,
    P2044 elevation above sea level, P2046 area, P2048 height""".split(",")  # noqa: SIM905
)
_CHECK_EVERY = 50_000


@dataclass
class Claim:
    subject: str
    property: str
    value: Value
    rank: str = "normal"
    qualifiers: Snaks = field(default_factory=dict)
    references: list[Snaks] = field(default_factory=list)


class Claims:
    """Collects the claims that the options `property` and `entity` let through."""

    def __init__(self, document: Document) -> None:
        self.document, self._found = document, Statements(document)
        options = document.options
        options.used_roles.update(["property", "entity"])
        self.properties = _ids("property", options.properties, "P569")
        self.entities = _ids("entity", options.entities, "Q42")
        self.is_filtered = bool(self.properties or self.entities)
        #: The name of each entity, as far as it is known.
        self.names: dict[str, str] = {}
        #: The entities and properties that the kept claims speak of.
        self.mentioned: set[str] = set()
        self._parts: dict[str, tuple[str, list[str]]] = {}
        self._count = 0

    def keeps(self, entity: str | None, property: str | None = None) -> bool:
        return (not (self.entities and entity) or short(entity) in self.entities) and (
            not (self.properties and property) or property in self.properties
        )

    def add(self, claim: Claim) -> None:
        """Qualifiers set a claim apart from others with its value, as does being deprecated."""
        qualifiers, value, subject = dict(claim.qualifiers), claim.value, claim.subject
        start, end, point = (_first(qualifiers, name) for name in (_START, _END, _POINT))
        if parts := sorted(one.text for one in qualifiers.pop(_PART, ())):
            # What applies to a part of a thing is no rival of what applies to the whole.
            subject = f"{subject} ({', '.join(parts)})"
            self._parts[subject] = claim.subject, parts
        if point and (start or end):
            qualifiers[_POINT] = [Value(point)]
        others = sorted(
            f"{name}={one.text} {one.unit or ''}".rstrip()
            for name, own in qualifiers.items()
            for one in own
        )
        key = self._found.state(
            (subject, claim.property, value.text),
            value.kind,
            negated=value == NO_VALUE,
            sources=[source for own in claim.references for source in _sources(own)],
            unit=value.unit,
            period=(start, end) if start or end else (point, point),
            variant="\0".join([*others, *[DEPRECATED] * (claim.rank == DEPRECATED)]),
            more={"qualifiers": others} if others else None,
        )
        if claim.rank in (PREFERRED, DEPRECATED):
            self._found.ranks[key] = claim.rank
        self.mentioned.update(
            [claim.subject, claim.property, *parts, *[value.text] * (value.kind is None)]
        )
        self.require_room(len(self._found.sources))

    def require_room(self, kept: int) -> None:
        """Stop a dump before it fills the memory. Call this for each thing that is kept."""
        self._count += 1
        if not self._count % _CHECK_EVERY:
            mend = f"Keep less of it with {option('property')} or {option('entity')}"
            if problem := memory_budget.shortage(2 * kept * memory_budget.BELIEF, mend):
                raise self.document.error(f"its first {kept:,} claims {problem}")

    def build(self) -> BeliefGraph:
        shared = self.document.shared("wikidata names")
        shared.update(self.names)
        names = self._found.names = _PROPERTIES | shared
        for subject, (whole, parts) in self._parts.items():
            names[subject] = (
                f"{names.get(whole, whole)} ({', '.join(names.get(p, p) for p in parts)})"
            )
        if missing := sorted((self.properties | self.entities) - set(map(short, self.mentioned))):
            self.document.note(f"has no claim to keep for {some(missing)}.")
        return in_chosen_reading(self._found)


def _ids(name: str, given: tuple[str, ...], example: str) -> set[str]:
    """The ids in an option, which may be written as `wd:Q42` or as a whole address."""
    ids = {re.split("[/:]", one)[-1].upper() for one in given if one != "*"}
    for one in ids:
        if not re.fullmatch(r"P\d+" if name == "property" else r"[QPLM]\d+", one):
            raise SettingsError(
                f"For Wikidata, {option(name)} takes an id like {example}, not {quoted(one)}."
            )
    return ids


def _first(qualifiers: Snaks, name: str) -> str | None:
    """Take a qualifier's one known value out. Several, or an unknown one, stay as they are."""
    if len(own := qualifiers.get(name, [])) != 1 or own[0] in (UNKNOWN, NO_VALUE):
        return None
    return qualifiers.pop(name)[0].text


def _sources(reference: Snaks) -> list[str]:
    known = (
        [one.text[:1000] for one in reference.get(n, ()) if one not in (UNKNOWN, NO_VALUE)]
        for n in _SOURCES
    )
    return next(filter(None, known), [])
