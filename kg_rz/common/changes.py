"""Each change that a user can make, and its fields, declared once for all fronts.

The commands and their options, the HTTP bodies, the MCP tools, and the checks of a Python call or
of a line in a file of changes are all made from `CHANGES`. What a change *does* is in
`workflows/change/`.
"""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from kg_rz.common import ranges
from kg_rz.common.constants import (
    DECAY,
    KAPPA,
    MAX_WEIGHT,
    MIX,
    OWN_SOURCE,
    RHO,
    RIVALS,
    STRATEGIES,
)
from kg_rz.common.ranges import Domain


class Kind(Enum):
    """The shape of a field's value. Each kind's own value is how an error describes it."""

    NAME = "a name"
    NAMES = "a name, or a list of names"
    TEXT = "text"
    EDGE = "a source and a target"
    EDGE_TYPE = "support, contradiction or neutral"
    STRENGTHS = "names with strengths from 0 to 1"
    TABLE = "a table of subject, predicate and object"
    NUMBER = "a number"
    NUMBER_OR_NONE = "a number, or none"
    COUNT = "a whole number"
    FLAG = "True or False"
    SWITCH = "True or False, or left out"
    CHOICE = "one of some words"


@dataclass(frozen=True)
class Field:
    """One parameter of a change: a keyword argument in Python, an option, and a key in JSON."""

    name: str
    kind: Kind
    help: str
    #: What stands for the value in `--help`.
    placeholder: str = "NUMBER"
    #: The numbers that it may be.
    domain: Domain | None = None
    #: The words that it may be. Such a field is required.
    choices: tuple[str, ...] = ()
    #: The default, which is only shown in the help.
    default: object = None
    #: Whether it is a positional argument on the command line, with no `--name`.
    positional: bool = False
    #: Whether None, or null, removes the value that a belief has.
    removable: bool = False


@dataclass(frozen=True)
class Declaration:
    """One change. It becomes a command, a `KnowledgeBase` method and a route, all called `name`."""

    name: str
    summary: str
    #: More paragraphs for `--help`, with examples. `\b` keeps click from rewrapping the next one.
    details: str
    #: A body for the API's docs.
    example: dict[str, Any]
    fields: tuple[Field, ...]

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)


WEIGHT = ranges.number("a number from 0 up", lambda weight: 0 <= weight <= MAX_WEIGHT)
_RHO = ranges.number("a number from 0 to 1000", lambda rho: 0 <= rho <= 1000)


def _number(name: str, domain: Domain, help: str, default: object = None) -> Field:
    return Field(name, Kind.NUMBER, help, domain=domain, default=default)


def _count(name: str, least: int, help: str, default: object = None) -> Field:
    return Field(name, Kind.COUNT, help, "N", ranges.count(least), default=default)


_BELIEF = Field(
    "id", Kind.NAME, "A belief's id, or a piece of its id or text.", "[BELIEF]", positional=True
)
_VALUES = (
    Field("text", Kind.TEXT, "What the belief says.", "TEXT"),
    Field("credibility", Kind.NUMBER_OR_NONE, "From 0 to 1, or none.", domain=ranges.UNIT),
    Field(
        "authority",
        Kind.NUMBER_OR_NONE,
        "A confidence that stays fixed, or none.",
        domain=ranges.UNIT,
    ),
)
_EDGE = (
    Field("edge", Kind.EDGE, "An edge, and no belief.", "SOURCE TARGET"),
    Field("type", Kind.EDGE_TYPE, "support, contradiction or neutral.", "TYPE"),
)
_WEIGHT = _number("weight", WEIGHT, "The weight of an edge.")

_SHOCK = Declaration(
    "shock",
    "Weaken the support that beliefs give, and turn some of it into contradiction.",
    """A strength is from 0 to 1, and 1 if it is left out. The belief itself keeps its confidence;
    `revise` changes that.

    \b
    kg-rz shock trial=0.8 --dry-run
    kg-rz shock --source almanac=1""",
    {"beliefs": {"gutter": 0.8}},
    (
        Field(
            "beliefs", Kind.STRENGTHS, "The beliefs to shock.", "ID=STRENGTH...", positional=True
        ),
        Field("source", Kind.STRENGTHS, "All that a source asserts.", "NAME=STRENGTH"),
        _number("kappa", ranges.BELOW_ONE, "Share of support that is lost (κ).", KAPPA),
        _number("rho", _RHO, "Force of the injected contradiction (ρ).", RHO),
        _number("delta", ranges.OPEN_UNIT, "Most that the contraction factor may rise by (δ)."),
    ),
)
_ADD = Declaration(
    "add",
    "Add a belief, or an edge between two.",
    """\b
    kg-rz add audit --text "The audit found no fault" --credibility 0.9 --supports trial
    kg-rz add --edge blog trial --type contradiction --weight 0.5""",
    {"id": "audit", "credibility": 0.9, "supports": ["gutter"]},
    (
        replace(_BELIEF, help="The id of the new belief.", placeholder="[ID]"),
        *_VALUES,
        Field("supports", Kind.NAMES, "What the new belief supports.", "BELIEF"),
        Field("contradicts", Kind.NAMES, "What it contradicts.", "BELIEF"),
        *_EDGE,
        _WEIGHT,
    ),
)
_REVISE = Declaration(
    "revise",
    "Change a belief, an edge, or the credibility of a source.",
    """\b
    kg-rz revise blog --credibility 0.1
    kg-rz revise --edge review works --type contradiction
    kg-rz revise --source almanac --credibility none""",
    {"id": "rising", "credibility": 0.1},
    (
        _BELIEF,
        *(replace(field, removable=True) for field in _VALUES),
        *_EDGE,
        _WEIGHT,
        Field("was", Kind.EDGE_TYPE, "Which edge, if the two have several.", "TYPE"),
        Field("source", Kind.NAME, "A source, and no belief.", "NAME"),
    ),
)
_RETRACT = Declaration(
    "retract",
    "Remove beliefs with their edges, or the edges from one belief to another.",
    """\b
    kg-rz retract trial --dry-run
    kg-rz retract --edge blog works""",
    {"id": "gutter"},
    (replace(_BELIEF, kind=Kind.NAMES, placeholder="[BELIEF]..."), *_EDGE),
)
_RESOLVE = Declaration(
    "resolve",
    "Choose how to live with contradictions.",
    """\b
    pluralism    rival zones coexist
    suppression  doubtful beliefs lose influence
    steering     you rule for BELIEF, and credibilities follow

    \b
    kg-rz resolve pluralism --rivals 2
    kg-rz resolve steering rising --over gutter""",
    {"strategy": "steering", "id": "rising"},
    (
        Field("strategy", Kind.CHOICE, "The way to go.", choices=STRATEGIES, positional=True),
        _BELIEF,
        _count("rivals", 0, "pluralism: most rival zones.", RIVALS),
        _number("tau", ranges.BELOW_ONE, "pluralism: they may overlap by less than this."),
        _number("decay", ranges.UNIT, "suppression: share of influence lost.", DECAY),
        Field("over", Kind.NAMES, "steering: the loser.", "BELIEF", default="all rivals"),
        _number("strength", ranges.UNIT, "steering: how far.", "the least that works"),
    ),
)
_REASON = Declaration(
    "reason",
    "Run reasoners in each zone, and apply what they propose in the place of the last pass.",
    """\b
    kg-rz reason --reasoner closure --dry-run""",
    {"reasoner": ["closure"]},
    (
        Field("reasoner", Kind.NAMES, "closure, promote, or your own.", "NAME", default="all"),
        _number("mix", ranges.UNIT, "Share of a proposal in a credibility.", MIX),
        Field("reset", Kind.FLAG, "Only withdraw the last pass."),
    ),
)
_CALIBRATE = Declaration(
    "calibrate",
    "Learn from their agreement which sources to trust.",
    """This changes the credibility of statements, and never an edge. Credibilities that you have
    stated stay. Later runs go on learning, as more is loaded.

    \b
    kg-rz calibrate""",
    {},
    (Field("reset", Kind.FLAG, "Forget what was learnt, and stop learning."),),
)
_CONFIRM = Declaration(
    "confirm",
    "Record values that you have checked. Each wins its item, and teaches which sources to trust.",
    """Give one value, or one file with the columns subject, predicate and object, such as the sheet
    that `review` writes. A value is matched by its meaning, and may be one that no source gave.

    \b
    kg-rz confirm "the school" built 1902
    kg-rz confirm checked.xlsx --dry-run""",
    {"subject": "the school", "predicate": "built", "object": "1902"},
    (
        Field("subject", Kind.NAME, "An entity's id or name.", "SUBJECT|FILE", positional=True),
        Field("predicate", Kind.NAME, "What was checked of it.", "[PREDICATE", positional=True),
        Field("object", Kind.NAME, "The true value.", "OBJECT]", positional=True),
        Field("valid_from", Kind.NAME, "When the value began to hold.", "DATE"),
        Field("valid_to", Kind.NAME, "When it ceased to.", "DATE"),
        Field("values", Kind.TABLE, "Many values, in place of one.", "FILE"),
        Field("withdraw", Kind.FLAG, "Take these checks back."),
    ),
)
_REMEMBER = Declaration(
    "remember",
    "Store a statement or a sentence with its source and time, and say what it conflicts with.",
    """Nothing is overwritten: rival values are both kept. The graph is made if there is none.

    \b
    kg-rz remember Ann lives_in Oslo --source chat
    kg-rz remember "Ann is a vegetarian." --time 2026-03-01
    kg-rz remember Ann lives_in Rome --dry-run""",
    {"subject": "Ann", "predicate": "lives_in", "object": "Oslo", "source": "chat"},
    (
        Field("subject", Kind.NAME, "What it is about: Ann.", "SUBJECT|SENTENCE", positional=True),
        Field("predicate", Kind.NAME, "The relation: lives_in.", "[PREDICATE", positional=True),
        Field("object", Kind.NAME, "The value: Oslo.", "OBJECT]", positional=True),
        Field("sentence", Kind.NAME, "A plain sentence, in place of those three.", "TEXT"),
        Field("source", Kind.NAME, "Who or what said it.", "NAME", default=OWN_SOURCE),
        Field("time", Kind.NAME, "When it was said, like 2026-03-01.", "TIME", default="now"),
        Field("valid_from", Kind.NAME, "When the value began to hold.", "DATE"),
        Field("valid_to", Kind.NAME, "When it ceased to.", "DATE"),
        Field("negated", Kind.FLAG, "The statement is denied."),
        Field(
            "single_valued",
            Kind.SWITCH,
            "Whether a subject has one such value at a time, so that others conflict with it.",
            default="told by the name of a new predicate",
        ),
    ),
)
_UNDO = Declaration(
    "undo",
    "Take back the last change that still stands.",
    """It refuses if a load or an edit in Cypher has since touched the same things.

    \b
    kg-rz undo
    kg-rz undo --revision 4 --dry-run""",
    {"steps": 1},
    (
        _count("steps", 1, "How many changes to take back.", 1),
        _count("revision", 1, "Take back this change, and keep the later ones."),
    ),
)

CHANGES = {
    change.name: change
    for change in (
        _SHOCK,
        _ADD,
        _REVISE,
        _RETRACT,
        _RESOLVE,
        _REASON,
        _CALIBRATE,
        _CONFIRM,
        _REMEMBER,
        _UNDO,
    )
}
