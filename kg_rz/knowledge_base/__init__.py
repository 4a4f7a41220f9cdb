"""KnowledgeBase: each operation on a stored graph, once. The fronts are thin layers over this."""

import dataclasses
import os
from typing import TYPE_CHECKING, Any

from kg_rz.knowledge_base.ask import Asking
from kg_rz.knowledge_base.change import Changing
from kg_rz.knowledge_base.load import Computing
from kg_rz.knowledge_base.show import Showing
from kg_rz.store.driver.address import Address, environment
from kg_rz.store.driver.database import Database

if TYPE_CHECKING:
    import neo4j


class KnowledgeBase(Computing, Asking, Changing, Showing):
    """One graph in Neo4j, with a method for each command. Get one from `connect`."""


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
    """Open a graph, by default `KG_RZ_GRAPH` or else `default`.

    The database is that of `driver` (a Neo4j driver or a py2neo `Graph`, which stays yours to
    close), of `uri`, of `env_file`, or of the `NEO4J_*` variables. With none of these it is the
    managed one, started on demand.
    """
    login = {"username": username, "password": password, "database": database}

    def open_database(name: str) -> Database:
        if (profile := getattr(getattr(driver, "service", None), "profile", None)) is not None:
            # A py2neo Graph only says where to connect. Our data goes by the official driver.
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
    """The database that the variables name, or else the managed one, started."""
    if address := Address.of(environment(env_file)):
        return address
    from kg_rz.store.server.managed import ManagedDatabase

    return ManagedDatabase().start()
