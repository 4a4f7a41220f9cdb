"""Names, defaults and limits that the mathematics, the store and the interfaces share."""

ACCEPTED_STATUSES = ("supported", "assumed")
STATUSES = (*ACCEPTED_STATUSES, "contested", "defeated", "doubtful")

STATUS_COLOURS = dict(
    zip(STATUSES, ["#1f63b5", "#8db4e2", "#e0a526", "#c8372d", "#b9bec6"], strict=True)
)

#: What is known of each zone, besides its id, rank and size.
ZONE_FIGURES = (
    "score",
    "mean_confidence",
    "min_confidence",
    "contradiction_cut",
    "support_loss",
    "overlap",
)

#: What a run finds out about each source, besides its credibility.
SOURCE_FIGURES = (
    *("accuracy", "accuracy_low", "accuracy_high", "checked", "checked_right"),
    *("copies", "likeness", "independence"),
)

#: The `type` of the edges between rival values of a single-valued predicate.
SINGLE_VALUED = "single-valued"
#: The `rule` and the `type`s of the neutral edges between values that agree. An edge leads from a
#: spelling to the leading spelling of its value, or from a coarser value to a finer one.
AGREEMENT, SAME_VALUE, COARSER_VALUE = "agreement", "same value", "coarser value"
#: The `rule` and the `type` of the neutral edges between numbers that a tolerance lets agree.
TOLERANCE, CLOSE_VALUE = "tolerance", "close value"

#: The property of an argument that lists the ids of its premises and conclusions.
PARTS = "argument_parts"

#: The types of value, each of which is compared in its own way.
VALUE_TYPES = (
    "date",
    "number",
    "phone",
    "name",
    "country",
    "website",
    "boolean",
    "version",
    "code",
    "text",
    "exact",
)
#: The conventions that decide what `03/04/2020` and `1,200` mean.
DAY_FIRST, MONTH_FIRST, DECIMAL_POINT, DECIMAL_COMMA = "day-first", "month-first", "point", "comma"
#: What `values` says of an item.
VERDICTS = ("confirmed", "agreed", "single source", "settled", "disputed", "tied", "several")

#: A shock's κ and ρ, and the share of a reasoner's proposal in a new credibility.
KAPPA = RHO = MIX = 0.5
#: The most rival zones under pluralism, and the share of influence that suppression takes.
RIVALS, DECAY = 3, 0.5
#: Each is a module of `core/confidence/semantics/`.
SEMANTICS = ("paper", "evidence", "df-quad", "quadratic-energy")
#: What a list of beliefs can be sorted by, highest first.
BELIEF_ORDERS = ("confidence", "dispute")
#: Each is a module of `core/zones/extractors/`.
EXTRACTORS = ("grow", "peel", "cohesive", "largest")
#: What holds a zone together: signed edges, also shared entities, or also neutral edges.
CONNECTIONS = ("signed", "entities", "all")
STRATEGIES = ("pluralism", "suppression", "steering")
POLICIES = ("conservative", "expansive")

#: How many beliefs a picture shows, usually and at most.
SHOWN, MOST_SHOWN = 150, 600

#: The most levels of nesting in a file.
DEPTH = 200

#: Sums of weights that differ by less than this share of their size are equal.
WEIGHT_NOISE = 1e-12
#: Larger weights could overflow when they are added up.
MAX_WEIGHT = 1e100
#: A list of this many floats is taken for an embedding.
LEAST_DIMENSIONS = 32
#: The name under which a graph records what it has mirrored, as it does a file.
MIRROR = "(mirror)"
#: The type and the rule of the edge from a value that is set aside, since its item has too many.
CROWDED = "crowded"
#: How a picture places beliefs. "auto" takes "layers" for a debate, and "zones" for other graphs.
LAYOUTS = ("auto", "layers", "zones")
#: The tables that the explorer pages through.
BROWSED = ("values", "conflicts", "beliefs", "sources")
#: The files of each example that `demo` loads.
EXAMPLES = {
    "wall": ("damp-wall/beliefs.csv", "damp-wall/edges.csv"),
    "merge": ("firms/crm.csv", "firms/erp.csv", "firms/registry.csv"),
}

#: The models that compare sentences, and how many similar sentences each is compared with.
JUDGE = "MoritzLaurer/DeBERTa-v3-base-mnli-fever-anli"
EMBEDDER = "sentence-transformers/all-MiniLM-L6-v2"
NEIGHBOURS = 10
#: The source of a memory that names none.
OWN_SOURCE = "memory"
#: How many rows `recall` gives unless it is told, and how many rivals it lists for each.
RECALLED = 10
