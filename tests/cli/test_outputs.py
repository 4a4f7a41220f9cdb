"""An output that cannot be written ends a command plainly, and loses nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.graphs import drug


def run_into(output, *arguments):
    command = [sys.executable, "-m", "kg_rz", *arguments]
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)
    return done.returncode, done.stderr


def test_a_closed_pipe_ends_a_command_in_silence_and_its_change_stands(kb):
    kb.load(drug())
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as closed:
        assert run_into(closed, "beliefs") == run_into(closed, "export") == (1, "")
        code, errors = run_into(closed, "retract", "lone")
    assert code == 1 and "Error" not in errors
    assert kb.history()["kind"].tolist() == ["retract", "load"] and len(kb.beliefs()) == 5


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full")
def test_a_full_disk_is_named(kb):
    kb.load(drug())
    with Path("/dev/full").open("w") as full:
        code, errors = run_into(full, "beliefs", "--json")
    assert code == 1 and errors.startswith("Error: The output cannot be written: No space")
    assert errors.count("\n") == 1


@pytest.mark.parametrize(
    "command", [("export", "a.json"), ("report", "a.html"), ("evaluate", "--quick", "--out", "a")]
)
def test_a_folder_that_cannot_be_written_is_named(kb, cli, file, content, command):
    """A file in the place of the folder stops even root."""
    kb.load(drug())
    before, folder = content(), file("kept", "folder")
    errors = cli(*command[:-1], folder / command[-1], code=1).stderr
    assert str(folder) in errors and "Not a directory" in errors
    assert folder.read_text() == "kept" and content() == before
