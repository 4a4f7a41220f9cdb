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
    """The Neo4j server that kg-rz downloads and runs itself. The methods mirror `kg-rz db`.

    `connect` starts it when no other database is named. It listens on loopback only, and keeps
    running after Python exits, until it is stopped. Creating this object starts nothing.

    Args:
        home: The folder for its data and its password. By default `KG_RZ_HOME`, or else `kg-rz` in
            the user's data folder.

    Example:
        >>> db = kg_rz.ManagedDatabase()
        >>> _ = db.start()
        >>> db.status()["running"]
        True
    """

    def __init__(self, home: str | os.PathLike[str] | None = None) -> None:
        self._home = Home(home)

    def start(self) -> Address:
        """Start the server unless it is running, and wait for it. Neo4j is downloaded if need be.

        Returns:
            Its address, with the attributes `uri`, `username`, `password`, `database` and `browser`
            (the URL of Neo4j Browser).

        Raises:
            DatabaseError: If Neo4j cannot be downloaded, or does not start.

        Example:
            >>> address = kg_rz.ManagedDatabase().start()
            >>> address.uri, address.username
            ('bolt://127.0.0.1:...', 'neo4j')
        """
        with self._locked():
            self._start()
            return self._address()

    def stop(self) -> bool:
        """Stop the server, and wait until it has ended. Its data is kept.

        Returns:
            Whether it was running.

        Example:
            >>> db = kg_rz.ManagedDatabase()
            >>> _ = db.start()
            >>> db.stop(), db.stop()
            (True, False)
        """
        if not self._home.neo4j.exists():
            return False
        with self._locked():
            return self._stop()

    def dump(self, file: str | os.PathLike[str], *, yes: bool = False) -> None:
        """Save the whole database, with all of its graphs, in Neo4j's dump format.

        A server that is running is stopped for this, and then started again.

        Args:
            file: Where to save the dump.
            yes: Replace the file if it exists.

        Raises:
            ChangeError: If the file exists and `yes` is not set.
            InputError: If the file cannot be written.
            NotFoundError: If no database has been created in the home folder.
            DatabaseError: If Neo4j fails to write the dump.

        Example:
            >>> from pathlib import Path
            >>> kg_rz.ManagedDatabase().dump("backup.dump")
            >>> Path("backup.dump").stat().st_size > 0
            True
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
        """Replace the whole database, with all of its graphs, by a dump. The password stays.

        A server that is running is stopped for this, and then started again.

        Args:
            file: A file that `dump` wrote.
            yes: Replace the database if there is one.

        Raises:
            ChangeError: If there is a database and `yes` is not set.
            InputError: If the file is missing, is no dump, or is damaged. Nothing is changed.

        Example:
            >>> db = kg_rz.ManagedDatabase()
            >>> db.restore("backup.dump")
            Traceback (most recent call last):
            kg_rz.common.errors.ChangeError: This would replace all that the database in ...
            >>> db.restore("backup.dump", yes=True)  # doctest: +SKIP
        """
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
        """Whether a database exists in the home folder, running or not. The first start makes one.

        Example:
            >>> kg_rz.ManagedDatabase("an-unused-folder").has_store
            False
        """
        if not self._home.neo4j.exists():
            return False
        with self._locked():
            return self._home.has_store

    def status(self) -> dict[str, Any]:
        """Report whether the server is running, and where. This does not start it.

        Returns:
            A dictionary of `running`; `pid`, `uri` and `browser`, which are None unless it runs;
            Neo4j's `version`; and the paths `home` and `password_file`. The password is left out.

        Example:
            >>> status = kg_rz.ManagedDatabase("an-unused-folder").status()
            >>> status["running"], status["uri"]
            (False, None)
        """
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
        """Start the server unless it is running, and give the variables that connect to it.

        Returns:
            The values of `NEO4J_URI`, `NEO4J_USERNAME`, `NEO4J_PASSWORD` and `NEO4J_DATABASE`.

        Raises:
            DatabaseError: If Neo4j cannot be downloaded, or does not start.

        Example:
            >>> kg_rz.ManagedDatabase().env()["NEO4J_URI"]
            'bolt://127.0.0.1:...'
        """
        return self.start().variables()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with exclusive(self._home.neo4j, "KG_RZ_HOME", "starting or stopping Neo4j"):
            backup.clear_up(self._home)
            yield

    @contextmanager
    def _paused(self, recovered: bool) -> Iterator[Path]:
        """Hold the lock with the server stopped, and yield the class path of Neo4j's jars.

        The store is created first if there is none. With `recovered`, it is also shut down cleanly.
        """
        with self._locked():
            was_running = java.find_server(self._home) is not None
            # The store of a server that was killed needs recovery, which only a start performs.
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
            # The system database holds the users but no graph, so it is safe to recreate.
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
    """Whether the server answers a Bolt handshake. A killed one is briefly still a process."""
    if ports is None:  # `_uris` reports the missing ports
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
    """Terminate the server, and kill it if that times out. It then recovers at the next start."""
    with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
        for end in (server.terminate, server.kill):
            end()
            deadline = time.monotonic() + _STOP_SECONDS
            while _is_alive(server) and time.monotonic() < deadline:
                time.sleep(0.1)
            if not _is_alive(server):
                server.wait(timeout=1)  # reaps it, if it is a child of this process
                return
