"""The releases of Neo4j that can be managed, and where they differ."""

import os
from typing import NamedTuple

from kg_rz.common.errors import DatabaseError


class Release(NamedTuple):
    version: str
    main_class: str
    settings: tuple[str, ...] = ()


#: The first is the default.
RELEASES = (
    Release("5.26.30", "org.neo4j.server.CommunityEntryPoint"),
    Release(
        "2026.08.1",
        "org.neo4j.server.Neo4jCommunity",
        (
            # Without these two from its very first start, it announces itself on the network.
            "server.fleet_discovery.enabled=false",
            "dbms.fleet_manager.enabled=false",
            "db.query.default_language=CYPHER_25",
        ),
    ),
)


def chosen(kept: str | None) -> Release:
    """The release to run: the version `kept` in a home, else KG_RZ_NEO4J_VERSION, else the default.

    A home keeps its version, since a newer Neo4j would upgrade its store irreversibly.
    """
    version = kept or os.environ.get("KG_RZ_NEO4J_VERSION") or RELEASES[0].version
    for release in RELEASES:
        if release.version == version:
            return release
    known = " or ".join(release.version for release in RELEASES)
    mend = "Upgrade kg-rz for this KG_RZ_HOME" if kept else "Correct KG_RZ_NEO4J_VERSION"
    raise DatabaseError(f"kg-rz manages Neo4j {known}, and not {version!r}. {mend}.")
