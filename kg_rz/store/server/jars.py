"""Fetches Neo4j's jars, once for each user. Neo4j is GPL-3, so it is never part of our package."""

import hashlib
import os
import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from kg_rz.common import folders, progress
from kg_rz.common.errors import DatabaseError
from kg_rz.store.server.locking import exclusive

_THREADS = 8
_TRIES = 3
_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Jar:
    """A SHA-256 sum, and Maven's `group:artifact:version[:classifier]`."""

    sha256: str
    coordinate: str

    @property
    def filename(self) -> str:
        return self.coordinate.replace(":", "-") + ".jar"


def listed(version: str) -> list[Jar]:
    """The jars that make up the server."""
    lines = (
        files("kg_rz.store.server").joinpath(f"jars-{version}.txt").read_text("ascii").splitlines()
    )
    return [Jar(*line.split()) for line in lines if not line.startswith("#")]


def provide(version: str) -> Path:
    """The folder with all of the server's jars, each checked against its sum."""
    folder = folders.downloads().resolve() / f"neo4j-{version}"
    fetch(listed(version), folder, os.environ.get("KG_RZ_MAVEN_MIRROR"))
    return folder


def fetch(jars: Sequence[Jar], folder: Path, mirror: str | None) -> None:
    """Make `folder` hold these jars and no others. One that is missing or damaged is fetched."""
    with exclusive(folder, "KG_RZ_CACHE", "fetching Neo4j"):
        for stray in {*folder.glob("*.jar")} - {folder / jar.filename for jar in jars}:
            stray.unlink()
        missing = [jar for jar in jars if _sha256(folder / jar.filename) != jar.sha256]
        if not missing:
            return
        # Downloads land here first, so a jar in `folder` is never half of one.
        partial = folder / "partial"
        shutil.rmtree(partial, ignore_errors=True)
        pool = ThreadPoolExecutor(_THREADS)
        try:
            with progress.step("Fetching Neo4j (first use only)", len(missing)) as done:
                fetches = [pool.submit(_fetch_one, jar, folder, partial, mirror) for jar in missing]
                for finished in as_completed(fetches):
                    finished.result()
                    done(1)
        finally:
            pool.shutdown(cancel_futures=True)
            shutil.rmtree(partial, ignore_errors=True)


def _fetch_one(jar: Jar, folder: Path, partial: Path, mirror: str | None) -> None:
    from jgo.maven import MavenContext

    group, name, version, *classifier = jar.coordinate.split(":")
    for attempt in range(_TRIES):
        context = MavenContext(
            repo_cache=partial / str(attempt),
            local_repos=[],
            remote_repos={"mirror": mirror.rstrip("/")} if mirror else None,
            timeout=_PATIENCE_SECONDS,
        )
        artifact = context.project(group, name).at_version(version).artifact("".join(classifier))
        try:
            fetched = artifact.resolve()
        except RuntimeError:
            cause = "the repository does not serve it"
        except OSError as error:  # this includes the errors of the `requests` library
            if error.errno and error.strerror:
                raise
            cause = f"the repository cannot be reached or broke off ({type(error).__name__})"
        else:
            if _sha256(fetched) == jar.sha256:
                fetched.replace(folder / jar.filename)
                return
            cause = "what arrived does not have the listed SHA-256 sum, and was thrown away"
    raise DatabaseError(
        f"Could not fetch {jar.coordinate}, a part of Neo4j: {cause}. Check the network and try "
        "again; what has arrived is kept. Or set KG_RZ_MAVEN_MIRROR to a Maven repository that "
        "you can reach, or NEO4J_URI to a Neo4j of your own."
    )


def _sha256(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
