"""Where a database is and how to log in, as the `NEO4J_*` variables give it."""

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from kg_rz.common import short_files
from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option


@dataclass(frozen=True)
class Address:
    """A database's URI and login. If kg-rz runs it, it is `managed` and has a `browser` URL."""

    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    managed: bool = False
    browser: str | None = None

    @classmethod
    def of(cls, variables: Mapping[str, str]) -> Self | None:
        """The user's own database, or None if the variables name none."""
        if not (uri := variables.get("NEO4J_URI", "").strip()):
            return None
        username = variables.get("NEO4J_USERNAME") or variables.get("NEO4J_USER") or "neo4j"
        password, database = (variables.get(f"NEO4J_{n}") or None for n in ("PASSWORD", "DATABASE"))
        return cls(uri, username, password, database)

    def variables(self) -> dict[str, str]:
        """This address as `NEO4J_*` environment variables."""
        values = self.uri, self.username, self.password, self.database
        names = "NEO4J_URI", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE"
        return {name: value for name, value in zip(names, values, strict=True) if value}


def environment(env_file: str | os.PathLike[str] | None = None) -> dict[str, str]:
    """The variables of `env_file`, a dotenv file like Aura's, or without one those of the process.

    The two are not mixed, so one server's password is never sent to another.
    """
    if env_file is None:
        return dict(os.environ)
    from dotenv import dotenv_values

    try:
        text = short_files.decoded(short_files.read(env_file, f"Check {option('env_file')}."))
    except UnicodeDecodeError:
        raise InputError(
            f"{env_file}: this is not UTF-8 text. Check {option('env_file')}."
        ) from None
    values = dotenv_values(stream=io.StringIO(text), interpolate=False)
    if not values.get("NEO4J_URI"):
        raise InputError(f"{env_file}: NEO4J_URI is not set. Add a line NEO4J_URI=bolt://…")
    return {name: value for name, value in values.items() if value}
