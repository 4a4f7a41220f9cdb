"""`KnowledgeBase`, which has every operation on a stored graph, and `connect`, which opens one.

The command line and the HTTP API are thin layers over this class.
"""

import dataclasses
import os
from typing import TYPE_CHECKING, Any

from kg_rz.knowledge_base.ask import Asking
from kg_rz.knowledge_base.memories import Remembering
from kg_rz.knowledge_base.mirror import Mirroring
from kg_rz.knowledge_base.show import Showing
from kg_rz.store.driver.address import Address, environment
from kg_rz.store.driver.database import Database

if TYPE_CHECKING:
    import neo4j


class KnowledgeBase(Mirroring, Asking, Remembering, Showing):
    """One graph in Neo4j, with a method for each command. Get one from `connect`.

    A *run* computes each belief's confidence and status, and the *zones*: confident, balanced
    subgraphs. It stores them in the graph. Loads and changes end with a run, and each is committed
    whole or not at all. Tables are pandas DataFrames. Warnings go to the logger `kg_rz`.

    To name a belief, give its id, or a piece of its id or text that fits no other belief.

    Attributes:
        graph: The graph's name.

    Raises:
        SettingsError: From any method, if an argument has an impossible value.
        NotFoundError: If the graph does not exist, or a name fits no belief, edge, source or zone,
            or fits several.
        StoredGraphError: If results are asked for before the graph's first run.
        ConvergenceError: If confidence does not converge. The graph is left as it was.
        DatabaseError: If Neo4j cannot be reached, or refuses a query.

    Example:
        >>> with kg_rz.connect() as kb:
        ...     _ = kb.load("examples/damp-wall")
        ...     kb.beliefs(accepted=True, limit=2)["id"].tolist()
        ...     kb.retract("gutter", dry_run=True).dropped
        ['dry-first', 'gutter']
        ['gutter', 'fix-gutter']
    """


def connect(
    graph: str | None = None,
    *,
    driver: "neo4j.Driver | None" = None,
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | os.PathLike[str] | None = None,
) -> KnowledgeBase:
    """Connect to Neo4j, and open one graph in it. The graph need not exist yet.

    The server is the first of these that is given: `driver`, `uri`, `env_file`, the variable
    `NEO4J_URI`. With none it is the `ManagedDatabase`, which is downloaded and started if need be.

    Args:
        graph: The graph's name. By default `KG_RZ_GRAPH`, or else "default".
        driver: A Neo4j driver or a py2neo `Graph`. kg-rz does not close it.
        uri: The server's address, like "bolt://localhost:7687". With it, no `NEO4J_*` variable is
            read.
        username, password: The login, in place of that in the variables. The default user is
            "neo4j". Both are ignored with a `driver`.
        database: The database on that server. By default `NEO4J_DATABASE`, or the server's default.
        env_file: A dotenv file whose `NEO4J_*` variables are used in place of the process's.

    Returns:
        The open `KnowledgeBase`. Use it in a `with` block, or call its `close`.

    Raises:
        SettingsError: If `graph` is not 1 to 200 printable characters.
        InputError: If `env_file` cannot be read, or does not set `NEO4J_URI`.
        DatabaseError: If Neo4j cannot be started or reached, or refuses the login.

    Example:
        >>> with kg_rz.connect() as kb:
        ...     kb.demo().changes["beliefs_added"]
        31
    """
    login = {"username": username, "password": password, "database": database}

    def open_database(name: str) -> Database:
        if (profile := getattr(getattr(driver, "service", None), "profile", None)) is not None:
            # Take only the address from a py2neo Graph, and connect with the official driver.
            scheme = "bolt" + ("" if not profile.secure else "+s" if profile.verify else "+ssc")
            port = profile.port_number if profile.protocol == "bolt" else 7687
            where = Address(f"{scheme}://{profile.host}:{port}", profile.user, profile.password)
            return Database.open(
                dataclasses.replace(where, database=database or getattr(driver, "name", None)), name
            )
        if driver is not None:
            return Database(driver, database, name)
        address = Address(uri) if uri else locate(env_file)
        given: dict[str, Any] = {key: value for key, value in login.items() if value is not None}
        return Database.open(dataclasses.replace(address, **given), name)

    return KnowledgeBase(graph, open_database).open()


def on_demand(graph: str, env_file: str | None) -> KnowledgeBase:
    """Like `connect`, but the database is not opened, or started, until it is needed."""
    return KnowledgeBase(graph, lambda name: Database.open(locate(env_file), name))


def locate(env_file: str | os.PathLike[str] | None) -> Address:
    """The address in the `NEO4J_*` variables. If there is none, start the managed database."""
    if address := Address.of(environment(env_file)):
        return address
    from kg_rz.store.server.managed import ManagedDatabase

    return ManagedDatabase().start()
