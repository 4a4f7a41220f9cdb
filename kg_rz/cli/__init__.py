"""The command line. Heavy libraries are imported inside the commands that need them."""

import atexit
import gc
import sys

import click

from kg_rz.cli import ask, change, db, demo, evaluate, explain, load, memories, merged, mirror, show
from kg_rz.cli.help import ByTask

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_TASKS = {
    "Start here": "demo serve",
    "Load and compute": "load run analyze formats",
    "Use your own Neo4j graph": "survey mirror",
    "Ask": "beliefs conflicts zones explain infer query",
    "Merge sources": "values review confirm sources calibrate",
    "Sentences and agents' memories": "link remember recall mcp",
    "Change, or try a change": "shock add revise retract resolve reason apply history undo",
    "Take it elsewhere": "export report",
    "Manage": "graphs drop db evaluate",
}
_MODULES = (load, mirror, ask, merged, memories, explain, change, show)
_OTHERS = (demo.demo, db.db, evaluate.evaluate)


@click.group(
    cls=ByTask,
    tasks=_TASKS,
    commands=[*_OTHERS, *(one for module in _MODULES for one in module.COMMANDS)],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="kg-rz")
def main() -> None:
    """Confidence and reasoning zones for graphs that contradict themselves, on Neo4j.

    \b
    kg-rz demo                  see it work on an example
    kg-rz load claims.csv       load a file, and compute confidence and zones
    kg-rz COMMAND --help        the options of a command, with examples

    The database is the one that NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE
    name. Without them, kg-rz starts a Neo4j of its own.
    """
    # The libraries and a graph are millions of long-lived objects, so collect garbage less often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(_skip_collecting)


def _skip_collecting() -> None:
    if "torch" not in sys.modules:  # which would print a report of all that was not freed
        gc.freeze()
