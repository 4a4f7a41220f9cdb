"""Starts and stops the managed Neo4j."""

import os
import re
import shutil
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from kg_rz.common import progress
from kg_rz.common.errors import ChangeError, DatabaseError, InputError, NotFoundError
from kg_rz.common.fronts import option
from kg_rz.store.driver.address import Address
from kg_rz.store.server import backup, jars, java
from kg_rz.store.server.home import HOST, Home
from kg_rz.store.server.locking import exclusive

_START_SECONDS = 300
_STOP_SECONDS = 120
_TRIES = 3
_BOLT_HANDSHAKE = bytes.fromhex("6060b017 00080805") + bytes(12)


class ManagedDatabase:
    """The Neo4j in `home` (by default `KG_RZ_HOME`). Its methods are those of `kg-rz db`."""

    def __init__(self, home: str | os.PathLike[str] | None = None) -> None:
        self._home = Home(home)

    def start(self) -> Address:
        """Make sure that it runs, fetching it first if need be, and tell how to reach it."""
        with self._locked():
            self._start()
            return self._address()

    def stop(self) -> bool:
        """Stop it. False if it was not running."""
        if not self._home.neo4j.exists():
            return False
        with self._locked():
            return self._stop()

    def dump(self, file: str | os.PathLike[str], *, yes: bool = False) -> None:
        """Save the whole database in a file, which is replaced only with `yes`.

        A server that is running is stopped meanwhile.
        """
        path = Path(file)
        if path.is_file() and not yes:
            raise ChangeError(
                f"{path} exists, and was kept. Pass {option(yes=True)} to replace it."
            )
        if not os.access(path.parent, os.W_OK | os.X_OK) or path.is_dir():
            raise InputError(f"{path}: no file can be written there. Choose another place.")
        if not self.has_store:
            raise NotFoundError(f"There is no database in {self._home.path}. Check KG_RZ_HOME.")
        with self._paused(recovered=True) as class_path, progress.step("Writing the dump"):
            backup.dump(self._home, class_path, path)

    def restore(self, file: str | os.PathLike[str], *, yes: bool = False) -> None:
        """Put a dump in the place of the whole database. If there is one, that takes `yes`."""
        backup.require_dump(path := Path(file))
        if self.has_store and not yes:
            raise ChangeError(
                f"This would replace all that the database in {self._home.path} holds, so nothing "
                f"was restored. Pass {option(yes=True)}, or set KG_RZ_HOME to a new folder."
            )
        with self._paused(recovered=False) as class_path, progress.step("Restoring the dump"):
            backup.restore(self._home, class_path, path)

    @property
    def has_store(self) -> bool:
        """Whether a database has been made in its home."""
        if not self._home.neo4j.exists():
            return False
        with self._locked():
            return self._home.has_store

    def status(self) -> dict[str, Any]:
        """Whether it runs, and where. The password is not part of this."""
        server = java.find_server(self._home)
        uri, browser = self._uris() if server else (None, None)
        return {
            "running": server is not None,
            "pid": server and server.pid,
            "uri": uri,
            "browser": browser,
            "version": self._home.release.version,
            "home": str(self._home.path),
            "password_file": str(self._home.password_file),
        }

    def env(self) -> dict[str, str]:
        """The `NEO4J_*` variables that lead to it, once it has been started."""
        return self.start().variables()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with exclusive(self._home.neo4j, "KG_RZ_HOME", "starting or stopping Neo4j"):
            backup.clear_up(self._home)
            yield

    @contextmanager
    def _paused(self, recovered: bool) -> Iterator[Path]:
        """The jars, while there is a store that no server uses. Other commands wait."""
        with self._locked():
            was_running = java.find_server(self._home) is not None
            # A server that was killed leaves a store that only its next start makes whole.
            if not self._home.has_store or (recovered and self._events()[-1:] != ["Stopped."]):
                self._start()
            self._stop()
            try:
                yield jars.provide(self._home.release.version)
            finally:
                if was_running:
                    self._start()

    def _start(self) -> None:
        server = java.find_server(self._home)
        # A command that was killed may have left its server halfway up, or halfway down.
        if server is None or not self._comes_up(server):
            self._launch()

    def _stop(self) -> bool:
        if server := java.find_server(self._home):
            with progress.step("Stopping Neo4j"):
                _end(server)
        self._home.pid_file.unlink(missing_ok=True)
        return server is not None

    def _uris(self) -> tuple[str, str]:
        if not (ports := self._home.ports()):
            raise DatabaseError(
                f"{self._home.config} no longer names the server's ports. "
                "Run `kg-rz db stop`, and start again."
            )
        browser = f"http://{HOST}:{ports[1]}/browser/?dbms=bolt://neo4j@{HOST}:{ports[0]}"
        return f"bolt://{HOST}:{ports[0]}", browser

    def _address(self) -> Address:
        uri, browser = self._uris()
        return Address(uri, "neo4j", self._home.password(), "neo4j", managed=True, browser=browser)

    def _launch(self) -> None:
        class_path = jars.provide(self._home.release.version)
        with progress.step("Starting Neo4j"):
            # Another program can take a free port before the server binds it.
            for _attempt in range(_TRIES):
                self._home.configure()
                self._ensure_password(class_path)
                process = java.launch(self._home, class_path)
                try:
                    if self._comes_up(psutil.Process(process.pid)):
                        return
                finally:
                    process.poll()
                    java.let_go(process)
                if not re.search("already in use", self._output()):
                    break
        raise DatabaseError(self._why_it_failed())

    def _ensure_password(self, class_path: Path) -> None:
        home = self._home
        if home.has_store and home.password_file.exists():
            return
        if home.has_store:
            # Users live in the system database and graphs do not, so it can be made anew.
            progress.log.warning("%s is gone, so Neo4j gets a new password.", home.password_file)
            stamp = time.time_ns()
            for folder in ("transactions", "databases"):
                with suppress(FileNotFoundError):
                    old = home.data / folder / "system"
                    shutil.move(old, home.neo4j / f"system-{folder}-{stamp}")
        java.set_first_password(home, class_path, home.new_password())

    def _comes_up(self, server: psutil.Process) -> bool:
        """Wait until the server says that it has started. False if it ends instead."""
        deadline = time.monotonic() + _START_SECONDS
        while _is_alive(server):
            started = self._events()[-1:] == ["Started."] or not self._home.output.exists()
            if started and _answers(self._home.ports()):
                return True
            if time.monotonic() > deadline:
                raise DatabaseError(
                    f"Neo4j has not started within {_START_SECONDS} s. "
                    f"See {self._home.output}, then run `kg-rz db stop` and try again."
                )
            time.sleep(0.1)
        return False

    def _events(self) -> list[str]:
        return re.findall(r"INFO +(Started\.|Stopping\.\.\.|Stopped\.)", self._output())

    def _output(self) -> str:
        output = self._home.output
        return output.read_text("utf-8", "replace") if output.exists() else ""

    def _why_it_failed(self) -> str:
        output = self._output().strip()
        causes = re.findall(r"^Caused by: (?:[\w.$]+: )*(.+)", output, re.MULTILINE)
        cause = causes[-1] if causes else " ".join(output.splitlines()[:3])
        mend = (
            "Set KG_RZ_HEAP to a size that this machine has, like 1g"
            if re.search("heap|memory", cause, re.IGNORECASE)
            else "Put that right, or set KG_RZ_HOME to a new folder"
        )
        return f"Neo4j did not start: {cause[:400]}\n{mend}. Its output is in {self._home.output}."


def _answers(ports: tuple[int, int] | None) -> bool:
    """A server that has just been killed is still a process for a moment, but shakes no hands."""
    if ports is None:  # which is reported where they are needed
        return True
    with suppress(OSError), socket.create_connection((HOST, ports[0]), timeout=5) as connection:
        connection.sendall(_BOLT_HANDSHAKE)
        return bool(connection.recv(4))
    return False


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _end(server: psutil.Process) -> None:
    """Ask first. A server that is killed recovers from its log at the next start."""
    with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
        for end in (server.terminate, server.kill):
            end()
            deadline = time.monotonic() + _STOP_SECONDS
            while _is_alive(server) and time.monotonic() < deadline:
                time.sleep(0.1)
            if not _is_alive(server):
                server.wait(timeout=1)  # reaps it, if it is a child of this process
                return
