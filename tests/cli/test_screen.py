"""What the command line looks like on a screen of 80 by 24."""

import sys

import click
import pytest
from click.shell_completion import ShellComplete

from kg_rz.cli import main, terminal


def test_the_help_lists_each_command_once_under_its_task(cli):
    printed = cli("--help").stdout.partition("Start here:")[2]
    listed = [
        line.split()[0] for line in printed.splitlines() if line[:2] == "  " and line[2] != " "
    ]
    assert sorted(listed) == sorted(main.commands)
    assert printed.index("Merge sources:") < printed.index("  confirm") < printed.index("Manage:")


@pytest.mark.database
@pytest.mark.parametrize("example", ["wall", "merge"])
def test_a_demo_fits_one_screen(cli, example):
    lines = cli("demo", example).stdout.splitlines()
    assert len(lines) <= 23 and max(map(len, lines)) <= 80
    assert (
        example == "wall"
        or "F2       1931-06-27  Harbour Rope Works  020 7946 0342     85" in lines
    )


@pytest.mark.parametrize("columns", [40, 80])
def test_an_id_is_never_split_over_lines(monkeypatch, capsys, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    names, text = ["t646a3911622625b2", "Argument from addiction"], "a long sentence " * 12
    rows = [[name, text, f"{text}[{name}]"] for name in names]
    terminal.print_table(["id", "text", "rival"], rows)
    printed = click.unstyle(capsys.readouterr().out)
    assert [printed.count(name) for name in names] == [2, 2]
    assert len(printed.splitlines()) > 10 and max(map(len, printed.splitlines())) <= 80


def test_the_shell_completes_commands_and_choices():
    shell = ShellComplete(main, {}, "kg-rz", "_KG_RZ_COMPLETE")
    assert [one.value for one in shell.get_completions([], "conf")] == ["confirm", "conflicts"]
    assert [one.value for one in shell.get_completions(["beliefs", "--status"], "su")] == [
        "supported"
    ]
