"""Runs a folder of small inputs against the right results in its `cases.tsv`."""

import csv
import json
import re
import shlex

import pytest

from tests.support import ROOT


def cases(folder):
    """The rows of the folder's table, as parameters."""
    lines = (ROOT / "tests" / "cases" / folder / "cases.tsv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t")
    return [pytest.param(row | {"folder": folder}, id=row["file"]) for row in rows]


def check(case, cli, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "cases" / case["folder"])
    right = re.findall(r"(\w+)(?:\[(.*?)\])?(<?=)(\S+)", case["right"])
    is_refused = right[0][0] == "refusal"
    done = cli(
        "analyze", case["file"], *shlex.split(case["options"]), "--json", code=int(is_refused)
    )
    for name, belief, relation, value in right:
        if name in ("refusal", "note"):
            assert value in done.stderr
            continue
        found = json.loads(done.stdout)
        beliefs = {row["id"]: row for row in found["beliefs"]}
        if belief:
            given = beliefs[belief][name]
            assert (
                given <= float(value) if relation == "<=" else given == pytest.approx(float(value))
            )
        elif name == "not_accepted":
            assert not beliefs[value]["accepted"]
        elif name == "top":
            assert found["values"][0]["object"] == value
        elif name in ("support", "attack"):
            kind = "supports" if name == "support" else "contradictions"
            assert sum(file[kind] for file in found["files"]) == int(value), name
        else:
            assert len(found[name]) == int(value), name
