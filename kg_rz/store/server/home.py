"""The files of the managed database: its settings, its password and its store."""

import os
import re
import secrets
import socket
from contextlib import ExitStack
from pathlib import Path

import platformdirs

from kg_rz.common import memory_budget
from kg_rz.common.errors import DatabaseError
from kg_rz.store.server import releases

HOST = "127.0.0.1"
_CONFIG = """\
# Written by kg-rz at every start; changes here do not last.
dbms.usage_report.enabled=false
client.allow_telemetry=false
browser.remote_content_hostname_whitelist=localhost
dbms.security.allow_csv_import_from_file_urls=false
server.default_listen_address={host}
server.default_advertised_address={host}
server.bolt.listen_address={host}:{bolt}
server.bolt.advertised_address={host}:{bolt}
server.http.listen_address={host}:{http}
server.http.advertised_address={host}:{http}
server.https.enabled=false
server.memory.pagecache.size={page_cache}m
db.tx_log.preallocate=false
db.tx_log.rotation.retention_policy=keep_none
"""


class Home:
    """The folder that `KG_RZ_HOME` names. Neo4j's own home is a private folder inside it."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        default = platformdirs.user_data_dir("kg-rz", appauthor=False)
        self.path = Path(path or os.environ.get("KG_RZ_HOME") or default).expanduser().resolve()
        self.neo4j = self.path / "neo4j"
        self.config = self.neo4j / "conf" / "neo4j.conf"
        self.output = self.neo4j / "console.log"
        self.pid_file = self.neo4j / "server.pid"
        self.password_file = self.neo4j / "password"
        self.data = self.neo4j / "data"
        self._version_file = self.neo4j / "version"

    @property
    def release(self) -> releases.Release:
        """The Neo4j release that made this home's store, or else the one that a new store gets."""
        if not self.has_store:
            return releases.chosen(None)
        known = self._version_file.exists() and self._version_file.read_text("utf-8").strip()
        return releases.chosen(known or releases.RELEASES[0].version)

    @property
    def has_store(self) -> bool:
        """Whether a server has run here, after which its first password cannot be set."""
        return (self.data / "databases" / "system").exists()

    def password(self) -> str:
        """The password that is on file."""
        try:
            return self.password_file.read_text(encoding="utf-8").strip()
        except OSError as error:
            raise DatabaseError(
                f"{self.password_file}: {error.strerror}. Write the managed database's password "
                "there, or run `kg-rz db stop` and start again to get a new one."
            ) from None

    def new_password(self) -> str:
        """Make a random password, and put it on file for the owner alone."""
        password = secrets.token_hex(16)
        write_private(self.password_file, password + "\n")
        return password

    def ports(self) -> tuple[int, int] | None:
        """The Bolt and HTTP ports of the last start."""
        text = self.config.read_text("utf-8", "replace") if self.config.exists() else ""
        found = re.findall(r"^server\.(?:bolt|http)\.listen_address=.*:(\d+)$", text, re.MULTILINE)
        return (int(found[0]), int(found[1])) if len(found) == 2 else None

    def configure(self) -> None:
        """Write the settings, with the ports of the last start where those are still free."""
        with ExitStack() as held:  # holding the first port keeps the second one different
            bolt, http = (_reserve(port, held) for port in self.ports() or (0, 0))
        page_cache = max(64, int(memory_budget.memory() * memory_budget.PAGE_CACHE) >> 20)
        self.config.parent.mkdir(exist_ok=True)
        settings = _CONFIG.format(host=HOST, bolt=bolt, http=http, page_cache=page_cache)
        release = self.release
        self.config.write_text(settings + "".join(f"{s}\n" for s in release.settings), "utf-8")
        if not self.has_store:
            self._version_file.write_text(f"{release.version}\n", "utf-8")


def write_private(path: Path, text: str) -> None:
    """Write a file that at no moment anybody but its owner can read."""
    path.unlink(missing_ok=True)
    with open(path, "x", encoding="utf-8", opener=lambda p, f: os.open(p, f, 0o600)) as file:
        file.write(text)


def _reserve(preferred: int, held: ExitStack) -> int:
    """Bind the preferred port, or any free one, until `held` closes. Returns the port."""
    probe = held.enter_context(socket.socket())
    if os.name != "nt":  # as Java does; on Windows this would take a port that is in use
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        probe.bind((HOST, preferred))
    except (OSError, OverflowError):
        probe.bind((HOST, 0))
    probe.listen()
    return int(probe.getsockname()[1])
