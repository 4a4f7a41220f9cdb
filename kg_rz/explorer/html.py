"""The explorer as one whole HTML file: for the service, or with its data for use offline."""

import base64
import functools
import hashlib
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from kg_rz.common.jsonable import dumps
from kg_rz.explorer import look

_SCRIPTS = ("elements.js", "backends.js", "picture.js", "legend.js", "panels.js", "explorer.js")
# Importing pyvis would bring IPython along.
_VIS_NETWORK = "pyvis/lib/vis-9.1.2/vis-network.min.js"


def page(report: dict[str, Any] | None = None) -> str:
    """The explorer's HTML, with its scripts and styles inline.

    With a `report`, the data is embedded too, and the content security policy forbids connections.
    """
    library, own = _scripts()
    digests = (
        base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in (library, own)
    )
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    policy = f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:"
    return Template(_read("index.html")).substitute(
        policy=policy if report else f"{policy}; connect-src 'self'",
        style=_read("explorer.css"),
        data=dumps({"look": look.shared(), "report": report}).replace("<", "\\u003c"),
        library=library,
        script=own,
    )


@functools.cache
def _scripts() -> tuple[str, str]:
    # Text mode normalizes line ends, as a browser does before it checks a script's hash.
    library = Path(str(distribution("pyvis").locate_file(_VIS_NETWORK))).read_text("utf-8")
    own = "\n".join(['"use strict";', *map(_read, _SCRIPTS)])
    return library.partition("//# sourceMappingURL")[0], own


def _read(name: str) -> str:
    return files("kg_rz.explorer").joinpath("page", name).read_text("utf-8")
