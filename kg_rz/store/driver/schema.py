"""The constraints and the index that the stored format rests on."""

from functools import partial

from kg_rz.common.errors import DatabaseError, StoredGraphError
from kg_rz.common.wording import quoted
from kg_rz.store.driver.cypher_files import cypher
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.driver.failures import ForbiddenError

_CONSTRAINTS = {
    "belief_key": ["Belief", "graph", "id"],
    "zone_key": ["ReasoningZone", "graph", "id"],
    "load_key": ["BeliefChange", "graph", "kind", "origin"],
    "source_key": ["BeliefSource", "graph", "id"],
    "entity_key": ["BeliefEntity", "graph", "id"],
    "graph_key": ["BeliefGraph", "name"],
    "writer_lock": ["BeliefGraph", "lock"],
}
_TRIES = 5


def ensure_schema(database: Database) -> None:
    """Create the constraints and the full-text index, if they are missing.

    This looks first, since creating a constraint waits for all open write transactions.
    """
    for tries_left in reversed(range(_TRIES)):
        present = [row["key"] for row in database.read(partial(_run, "constraints"))]
        try:
            for name, key in _CONSTRAINTS.items():
                if key not in present:
                    database.write(partial(_run, name))
            if not text_index(database):
                database.write(partial(_run, "text_index"))
        except ForbiddenError:
            raise
        except DatabaseError:
            _refuse_duplicates(database)
            if not tries_left:  # an earlier failure may be only a race with another client
                raise
        else:
            return


def text_index(database: Database) -> str | None:
    """The name of the full-text index on the beliefs' texts. It may be one of the user's own."""
    found = database.read(partial(_run, "text_indexes"))
    return next((str(row["name"]) for row in found if row["key"] == ["Belief", "text"]), None)


def _refuse_duplicates(database: Database) -> None:
    for row in database.read(partial(_run, "duplicate_belief")):
        raise StoredGraphError(
            f"The graph {quoted(row['graph'])} has {row['nodes']} beliefs with the id "
            f"{quoted(row['id'])}. Delete all but one, or give each its own id."
        )


def _run(name: str, tx: Transaction) -> list[dict[str, object]]:
    return tx.inner.run(cypher(name)).data()
