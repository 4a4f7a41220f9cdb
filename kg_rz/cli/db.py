"""The commands for the managed database."""

import os
import shlex
from typing import TYPE_CHECKING

import click

from kg_rz.cli import options

if TYPE_CHECKING:
    from kg_rz.localdb import ManagedDatabase


@click.group()
def db() -> None:
    """Start, stop and find the Neo4j that kg-rz manages.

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
    from kg_rz import connect

    address = _managed().start()
    connect(uri=address.uri, username=address.username, password=address.password).close()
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
    from kg_rz.localdb import ManagedDatabase

    return ManagedDatabase()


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
