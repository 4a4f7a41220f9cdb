"""Dumps and restores the store of a server that is not running, in Neo4j's own format."""

import shutil
from pathlib import Path

from kg_rz.common import output
from kg_rz.common.errors import DatabaseError, InputError
from kg_rz.store.server import java
from kg_rz.store.server.home import Home
from kg_rz.store.server.releases import RELEASES

_DATABASE = "neo4j"
#: How a dump starts, with zstd or with gzip.
_MAGIC = b"DZV", b"DGV"


def dump(home: Home, jars: Path, file: Path) -> None:
    with output.replacing(file) as draft:
        command = "database", "dump", _DATABASE, "--to-stdout"
        if complaint := java.administer(home, jars, *command, stdout=draft):
            raise DatabaseError(
                f"{file} was not written, since Neo4j said: {complaint}\nPut that right, and dump "
                "again."
            )


def require_dump(file: Path) -> None:
    try:
        with file.open("rb") as opened:
            start = opened.read(3)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Check the path.") from None
    if start not in _MAGIC:
        raise InputError(
            f"{file}: this is no dump. Name one from `kg-rz db dump`; `kg-rz load` reads graphs."
        )


def restore(home: Home, jars: Path, file: Path) -> None:
    """Replace the store with a dump. It is loaded beside the old one, and then swapped in."""
    new, old = _beside(home)
    settings = home.neo4j / "restore.conf"
    settings.write_text(f"server.directories.data={new.name}\n", "utf-8")
    try:
        # The users and their passwords are in the system database, and stay.
        shutil.copytree(home.data, new, ignore=shutil.ignore_patterns(_DATABASE))
        command = "database", "load", _DATABASE, "--from-stdin", "--additional-config"
        with file.open("rb") as source:
            if complaint := java.administer(home, jars, *command, settings.name, stdin=source):
                if "newer version" in complaint:
                    raise InputError(
                        f"{file}: this dump is from a newer Neo4j than this home has. Nothing was "
                        "changed. Restore it into a new KG_RZ_HOME, with KG_RZ_NEO4J_VERSION set "
                        f"to {RELEASES[-1].version}; or export the graphs there, and load them "
                        "here."
                    )
                raise InputError(
                    f"{file}: this dump is damaged or cut short, or there is no room for it "
                    f"({complaint}). Nothing was changed. Get the file again, or make room."
                )
        home.data.rename(old)
        new.rename(home.data)
    finally:
        settings.unlink()
        clear_up(home)


def clear_up(home: Home) -> None:
    """Leave exactly one complete store after a restore, even after one that was killed."""
    new, old = _beside(home)
    if old.exists() and not home.data.exists():
        old.rename(home.data)
    for folder in (new, old):
        shutil.rmtree(folder, ignore_errors=True)


def _beside(home: Home) -> tuple[Path, Path]:
    return home.data.with_name("data-restored"), home.data.with_name("data-replaced")
