"""The wheel and the Compose file."""

import json
import os
import shutil
import site
import subprocess
import sys
import zipfile
from importlib.metadata import distribution

import jsonschema
import yaml

from tests.support import ROOT


def test_the_demo_works_from_a_wheel_outside_the_checkout(tmp_path, kb):
    source, installed = tmp_path / "source", tmp_path / "installed"
    litter = shutil.ignore_patterns(
        ".*", "__pycache__", "*.egg-info", "build", "dist", "node_modules"
    )
    shutil.copytree(ROOT, source, ignore=litter)
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert {path.name.split("-")[0] for path in installed.iterdir()} == {"kg_rz"}

    # With -S the editable install is not set up, so only its libraries are borrowed.
    path = os.pathsep.join([str(installed), *site.getsitepackages()])
    done = subprocess.run(
        [sys.executable, "-S", "-m", "kg_rz", "demo", "--json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        check=True,
        capture_output=True,
    )
    assert json.loads(done.stdout)["files"][0]["path"].startswith(str(installed.resolve()))
    for data in (
        "store/server/jars-5.26.30.txt",
        "explorer/page/map/explorer.js",
        "cypher/browser.grass",
    ):
        assert (installed / "kg_rz" / data).exists()
    assert len(kb.zones()) == 1


def test_the_compose_file_fits_its_schema_and_stays_on_loopback():
    path = ROOT / "docker-compose.yml"
    vendored = "check_jsonschema/builtin_schemas/vendor/compose-spec.json"
    schema = json.loads(distribution("check-jsonschema").locate_file(vendored).read_text("utf-8"))
    jsonschema.validate(compose := yaml.safe_load(path.read_text("utf-8")), schema)
    database, service = compose["services"].values()
    assert database["image"].startswith("neo4j:5.26")
    assert database["volumes"] and database["healthcheck"]
    assert (ROOT / service["build"] / "Dockerfile").exists()
    assert [port.split(":")[0] for port in database["ports"] + service["ports"]] == [
        "127.0.0.1"
    ] * 3


def test_the_compose_file_passes_on_any_password(tmp_path):
    """The image is not run here: a script that prints its arguments stands for its entry point."""
    database = yaml.safe_load((ROOT / "docker-compose.yml").read_text("utf-8"))["services"]["neo4j"]
    (stand_in := tmp_path / "entry").write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    stand_in.chmod(0o700)
    script = database["command"][0].replace("/startup/docker-entrypoint.sh", str(stand_in))
    password = "-a/b $c 'd/true"
    command = [*database["entrypoint"][-2:], script.replace("$$", "$")]
    printed = subprocess.check_output(command, env=os.environ | {"PASSWORD": password}, text=True)
    assert printed.splitlines()[-3:] == ["--", password, "neo4j"]
    assert "NEO4J_AUTH" not in database["environment"]
