"""What goes wrong between kg-rz and Neo4j, in plain words."""

import re

from neo4j import exceptions

from kg_rz.common.errors import DatabaseError
from kg_rz.common.fronts import command, option
from kg_rz.store.driver.address import Address

#: All that the driver raises on purpose.
Failure = exceptions.DriverError | exceptions.Neo4jError


class OutOfMemoryError(DatabaseError):
    """A transaction did not fit in the server's heap. Trying it again as it is would not help."""

    def __init__(
        self,
        cause: str = "Neo4j has too little memory for this",
        outcome: str = "Nothing was changed",
    ) -> None:
        super().__init__(
            f"{cause}. {outcome}. Give it a larger heap: for the managed one, run "
            "`kg-rz db stop` and set KG_RZ_HEAP to a size like 8g."
        )


class ForbiddenError(DatabaseError):
    """The user, or the database as a whole, may not do this."""


class UnansweredError(DatabaseError):
    """The connection broke during a commit, so it is unknown whether the commit succeeded."""


def restated(error: Failure, address: Address | None, database: str | None) -> DatabaseError:
    """Translate a driver's error into a DatabaseError. `address` is None for a user's driver."""
    if isinstance(error, exceptions.IncompleteCommit):
        return UnansweredError(
            "The connection to Neo4j broke during a commit. If that was a change, it is made "
            f"either whole or not at all. Look before you repeat it: {command('history')} lists "
            "loads and changes."
        )
    if is_out_of_memory(error):
        return OutOfMemoryError()
    if isinstance(error, exceptions.BrokenRecordError):
        return DatabaseError(
            "A result holds a value that Python cannot, such as a date before the year 1. Return "
            "that property by itself, within toString()."
        )
    if re.search("Forbidden$|ReadOnly", getattr(error, "code", None) or ""):
        return ForbiddenError(
            f"{_words(error, address, database).rstrip('.')}. Use a user and a database that may "
            "write; asking and dry runs need neither."
        )
    return DatabaseError(_words(error, address, database))


def is_out_of_memory(error: Exception) -> bool:
    return bool(re.search("OutOfMemory|MemoryLimit", getattr(error, "code", None) or ""))


def _words(error: Failure, address: Address | None, database: str | None) -> str:
    where = f"Neo4j at {address.uri}" if address else "Neo4j"
    managed = address and address.managed
    if isinstance(error, exceptions.DriverError):
        mend = (
            "Run the command again to start it."
            if managed
            else "Start it (`kg-rz db start` or `docker compose up`, if it is one of "
            "those) or correct NEO4J_URI. With NEO4J_URI unset, kg-rz runs its own."
        )
        return f"{where} cannot be reached: {str(error).splitlines()[0].rstrip('.:')}. {mend}"
    code = error.code or ""
    if code.endswith(("Unauthorized", "AuthenticationRateLimit")):
        mend = (
            "If you changed its password, write the new one to the file that `kg-rz db status` "
            "names. If you have lost it, delete that file, run `kg-rz db stop` and start again."
            if managed
            else "Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
        return f"{where} refused the user name or the password. {mend}"
    if code.endswith("DatabaseNotFound"):
        return f"{where} has no database {database!r}. Correct NEO4J_DATABASE, or unset it."
    if code.endswith("AccessMode"):
        return f"This query would change the database. Pass {option(write=True)} if it is meant to."
    if code.endswith("ParameterMissing"):
        return f"{error.message}. Give each with {option('param')}."
    return f"{where} refused: {error.message}"
