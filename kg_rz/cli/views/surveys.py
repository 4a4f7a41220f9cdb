"""Prints what `survey` has found in a user's own graph."""

import shlex
from typing import Any

from kg_rz.cli.options import PAGE
from kg_rz.cli.terminal import hint, print_table, say, shortened
from kg_rz.common.wording import counted

_MEANINGS = {1: "supports", -1: "contradicts"}


def survey(graph: str, found: dict[str, Any]) -> None:
    if not (labels := found["labels"]):
        say("The database has no nodes of your own. NEO4J_URI and NEO4J_DATABASE name another.")
        return
    if found["tools"]:
        say(f"This graph was built by {' and '.join(found['tools'])}.")
    listed = [
        [one["label"], one["nodes"], shortened(", ".join(one["properties"]))] for one in labels
    ]
    print_table(["label", "nodes", "properties"], listed[:PAGE])
    if types := found["types"]:
        say()
        headings = ["relationship", "count", "subjects", "with several objects", "looks like"]
        print_table(headings, list(map(_type, types[:PAGE])))
    if more := len(labels[PAGE:]) + len(types[PAGE:]):
        hint(f"`kg-rz survey --json` lists {counted(more, 'more row')}.")
    say()
    say("To find what conflicts, run this. Add --annotate to have the verdicts on your graph.")
    say(f"  {found['command']}" + f" --graph {shlex.quote(graph)}" * (graph != "default"))


def _type(row: dict[str, Any]) -> list[Any]:
    meaning = _MEANINGS.get(row["sign"]) or ("single-valued" if row["single_valued"] else None)
    return [row["predicate"], row["relationships"], row["subjects"], row["with_several"], meaning]
