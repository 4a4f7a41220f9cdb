"""The command line. Heavy libraries are imported inside the commands that need them."""

import atexit
import gc

import click

from kg_rz.cli import ask, change, db, demo, evaluate, explain, load, merged, mirror, show

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="kg-rz")
def main() -> None:
    """Confidence and reasoning zones for graphs that contradict themselves, on Neo4j.

    \b
    kg-rz demo                  see it work on an example
    kg-rz load claims.csv       load a file, and compute confidence and zones
    kg-rz beliefs --accepted    what can be relied on
    kg-rz values                the best value of each item in merged tables
    kg-rz conflicts             what conflicts
    kg-rz explain ID            why
    kg-rz shock ID --dry-run    what changes if it turns out wrong
    kg-rz serve                 explore it in a browser

    The database is the one that NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE
    name. Without them, kg-rz starts a Neo4j of its own.
    """
    # The libraries and a graph are millions of long-lived objects, so collect garbage less often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


for _command in (
    demo.demo,
    db.db,
    *load.COMMANDS,
    *mirror.COMMANDS,
    *ask.COMMANDS,
    *merged.COMMANDS,
    *explain.COMMANDS,
    *change.COMMANDS,
    *show.COMMANDS,
    evaluate.evaluate,
):
    main.add_command(_command)
