"""The explorer as one HTML file: for the service, or with its data for use offline."""

import base64
import functools
import hashlib
import posixpath
import re
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from kg_rz.analysis.drawing import look
from kg_rz.common.constants import VALUE_TYPES
from kg_rz.common.jsonable import dumps
from kg_rz.common.output_formats import EXPORTS, REPORTS, TABLES

_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def page(report: dict[str, Any] | None = None) -> str:
    """The explorer's HTML, with its scripts and styles inline.

    With a `report`, the data is embedded too, and the content security policy forbids connections.
    """
    library, own = _graph_library(), _joined("report.js" if report else "workbench.js")
    digests = (
        base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in (library, own)
    )
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src {allowed}"
    formats = {"tables": list(TABLES), "exports": list(EXPORTS), "reports": list(REPORTS)}
    data = {"look": look.shared(), "report": report, "types": VALUE_TYPES, "formats": formats}
    return Template(_read("index.html")).substitute(
        policy=policy if report else f"{policy} 'self'; connect-src 'self'",
        style=_read("explorer.css") + ("" if report else _read("workbench.css")),
        data=dumps(data).replace("<", "\\u003c"),
        library=library,
        script=own,
    )


@functools.cache
def table_library() -> str:
    """DataTables as a module, which the service's page imports when it first shows a table."""
    return _of_package("itables", "itables/html/dt_bundle.js")


@functools.cache
def _graph_library() -> str:
    return _of_package("pyvis", "pyvis/lib/vis-9.1.2/vis-network.min.js")


def _of_package(package: str, path: str) -> str:
    """A script from another package, which is not imported, since it might bring IPython along."""
    # Text mode normalizes line ends, as a browser does before it checks a script's hash.
    script = Path(str(distribution(package).locate_file(path))).read_text("utf-8")
    return script.partition("//# sourceMappingURL")[0]


@functools.cache
def _joined(entry: str) -> str:
    """A module of the page, after all that it imports, as one script that can stand inline.

    So no two modules may declare the same name, and none may rename an import.
    """
    scripts: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in scripts:
            for other in _IMPORT.findall(text := _read(name)):
                add(posixpath.normpath(posixpath.join(posixpath.dirname(name), other)))
            scripts[name] = re.sub(r"^export ", "", _IMPORT.sub("", text), flags=re.MULTILINE)

    add(entry)
    return "\n".join(['"use strict";', *scripts.values()])


def _read(name: str) -> str:
    return files("kg_rz.explorer").joinpath("page", name).read_text("utf-8")
