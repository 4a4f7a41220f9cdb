"""A user's own graph, as a mirror reads it from Neo4j; and the marks that it may leave on it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Tool(NamedTuple):
    """How a program that builds graphs lays them out."""

    #: The labels of the nodes that hold texts or summaries, and are no entities.
    scaffolding: tuple[str, ...] = ()
    #: The types of the relationships that lead from an entity to its documents.
    source_path: str | None = None
    #: The properties of nodes that hold statements.
    properties: tuple[str, ...] = ()


TOOLS = {
    "Graphiti": Tool(("Episodic", "Community", "Saga")),
    "LightRAG": Tool(),
    "neo4j-graphrag": Tool(("Chunk", "Document"), "FROM_CHUNK/FROM_DOCUMENT"),
    "LangChain": Tool(("Document",), "MENTIONS"),
    "mcp-neo4j-memory": Tool(properties=("observations",)),
}


class Relationship(NamedTuple):
    """`properties` has the type as `relation`. `element` is None if a query only made it up."""

    element: str | None
    source: str
    target: str
    properties: dict[str, Any]


@dataclass
class UserGraph:
    """Nodes and relationships by Neo4j's `elementId`, which holds only until one is deleted."""

    #: The properties of each node, with its `labels`.
    nodes: dict[str, dict[str, Any]] = field(default_factory=dict)
    relationships: list[Relationship] = field(default_factory=list)
    #: The rows of a query that hold neither.
    rows: list[dict[str, Any]] = field(default_factory=list)
    #: For each node, the passages that it was found in, each with the names of its documents.
    passages: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    #: The `rz_belief` of each node that has one.
    markers: dict[str, str] = field(default_factory=dict)
    #: The properties that were not read, since they hold embeddings or bytes.
    left_out: dict[str, None] = field(default_factory=dict)


class Mark(NamedTuple):
    """What was made of a node or a relationship: a `belief`, or `statements` of its properties.

    Each statement is given as its id, a blank, and the property. `proof` describes the element, so
    that another one which has got its id meanwhile is not taken for it.
    """

    belief: str | None
    statements: list[str]
    proof: list[Any]


@dataclass
class Marks:
    nodes: dict[str, Mark] = field(default_factory=dict)
    relationships: dict[str, Mark] = field(default_factory=dict)
