"""The commands for the managed database."""

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kg_rz.cli import options
from kg_rz.common.errors import ChangeError, DatabaseError
from kg_rz.common.wording import some

if TYPE_CHECKING:
    from kg_rz.knowledge_base import KnowledgeBase
    from kg_rz.store.server.managed import ManagedDatabase


@click.group()
def db() -> None:
    """Start, stop, find, dump and restore the Neo4j that kg-rz manages.

    It lives in KG_RZ_HOME, and other commands start it when they need it.

    \b
    kg-rz db status
    """


@db.command()
@options.without_database
@options.as_json
def start(as_json: bool) -> None:
    """Start it, and at first use fetch it.

    \b
    kg-rz db start
    """
    _connected(_managed()).close()
    _print_status(as_json)


@db.command()
@options.without_database
@options.as_json
def stop(as_json: bool) -> None:
    """Stop it. Its graphs are kept.

    \b
    kg-rz db stop
    """
    from kg_rz.cli import terminal

    stopped = _managed().stop()
    if as_json:
        terminal.print_json({"stopped": stopped})
    else:
        terminal.say("Stopped Neo4j." if stopped else "Neo4j was not running.")


@db.command()
@options.without_database
@options.as_json
def status(as_json: bool) -> None:
    """Say whether it runs, and where.

    \b
    kg-rz db status
    """
    _print_status(as_json)


@db.command()
@options.without_database
@options.as_json
def env(as_json: bool) -> None:
    """Print the variables that lead other tools to it, and start it if need be.

    \b
    eval "$(kg-rz db env)"
    """
    from kg_rz.cli import terminal

    variables = _managed().env()
    if as_json:
        terminal.print_json(variables)
        return
    for name, value in variables.items():
        terminal.say(f"export {name}={shlex.quote(value)}")


@db.command()
@click.argument("file", default="kg-rz.dump")
@options.without_database
@options.as_json
@options.yes
def dump(file: str, as_json: bool, yes: bool) -> None:
    """Save every graph with its history, and all else in the database, in one FILE.

    Neo4j is stopped meanwhile, and other commands wait.

    \b
    kg-rz db dump monday.dump
    """
    from kg_rz.cli import terminal

    managed = _only_managed()
    managed.dump(file, yes=yes or (Path(file).is_file() and terminal.agrees(f"Replace {file}?")))
    if as_json:
        terminal.print_json({"file": file, "bytes": Path(file).stat().st_size})
    else:
        terminal.say(f"Saved the database in {file}.")


@db.command()
@click.argument("file")
@options.without_database
@options.as_json
@options.yes
def restore(file: str, as_json: bool, yes: bool) -> None:
    """Put a dump in the place of the whole database. It asks first, unless that is empty.

    \b
    kg-rz db restore monday.dump
    """
    from kg_rz.cli import terminal

    managed = _only_managed()
    try:
        managed.restore(file, yes=yes)
    except ChangeError:
        with _connected(managed) as kb:
            names, nodes = kb.graphs()["name"], kb.query("MATCH (n) RETURN count(n) AS n")["n"][0]
        held = f", with the graphs {some(names, 10)}" if len(names) else ""
        if nodes and not terminal.agrees(f"Replace all that the database holds{held}?"):
            raise
        managed.restore(file, yes=True)
    if as_json:
        terminal.print_json({"file": file, "restored": True})
    else:
        terminal.say(f"Restored {file}. `kg-rz graphs` lists what it holds.")


@db.command()
@options.without_database
@options.as_json
def style(as_json: bool) -> None:
    """Print a style sheet for Neo4j Browser, which colours zones and accepted beliefs.

    Enter `:style` there, with the sheet after it.

    \b
    kg-rz db style > kg-rz.grass
    """
    from importlib.resources import files

    from kg_rz.cli import terminal

    sheet = files("kg_rz.cypher").joinpath("browser.grass").read_text("utf-8")
    if as_json:
        terminal.print_json({"style": sheet})
    else:
        click.echo(sheet, nl=False)


def _managed() -> "ManagedDatabase":
    from kg_rz.store.server.managed import ManagedDatabase

    return ManagedDatabase()


def _only_managed() -> "ManagedDatabase":
    """The managed database, unless NEO4J_URI names another, which a dump would not cover."""
    managed, uri = _managed(), os.environ.get("NEO4J_URI", "").strip()
    if uri and not (managed.has_store and uri.partition(":")[2] == managed.start().uri[5:]):
        raise DatabaseError(
            "NEO4J_URI names a database that kg-rz does not manage. Use neo4j-admin on that one, "
            "or unset NEO4J_URI."
        )
    return managed


def _connected(managed: "ManagedDatabase") -> "KnowledgeBase":
    from kg_rz.knowledge_base import connect

    address = managed.start()
    return connect(uri=address.uri, username=address.username, password=address.password)


def _print_status(as_json: bool) -> None:
    from kg_rz.cli import terminal

    found = _managed().status()
    if os.environ.get("NEO4J_URI") not in (None, "", found["uri"]):
        terminal.hint("NEO4J_URI names another database, and other commands use that one.")
    if as_json:
        terminal.print_json(found)
    elif found["running"]:
        terminal.say(f"Neo4j {found['version']} is running (process {found['pid']}).")
        terminal.say(f"  Bolt      {found['uri']}")
        terminal.say(f"  Browser   {found['browser']}")
        terminal.say(f"  Login     neo4j, with the password in {found['password_file']}")
        terminal.say(f"  Home      {found['home']}")
    else:
        terminal.say(f"Neo4j is not running in {found['home']}. `kg-rz db start` starts it.")
