"""A message names an option as the front that shows it spells it."""

import ast
import re

import pytest

import kg_rz
from kg_rz.common import fronts
from kg_rz.common.fronts import command, option, speaking
from tests.support import ROOT
from tests.support.graphs import drug

#: The command line itself, the place that spells its flags, and the calls of Java.
MAY_HOLD_FLAGS = re.compile(r"/cli/|common/(fronts|changes)\.py|server/(java|backup)\.py")


@pytest.mark.parametrize(
    ("values", "python", "command_line", "http"),
    [
        ({"skip_bad": True}, "`skip_bad=True`", "--skip-bad", "`skip_bad=true`"),
        ({"reading": "nodes"}, "`reading='nodes'`", "--as nodes", "`reading=nodes`"),
        ({"map": {"*": "a"}}, "`map={'*': 'a'}`", "--map '*=a'", "`map=*=a`"),
        ({"edge": ("a", "b")}, "`edge=('a', 'b')`", "--edge a b", '`edge=["a", "b"]`'),
        ({"to": ["a", "b"]}, "`to=['a', 'b']`", "--to a --to b", "`to=a` and `to=b`"),
    ],
)
def test_each_front_has_its_spelling(values, python, command_line, http):
    assert option(**values) == python
    for front, expected in ((fronts.COMMAND_LINE, command_line), (fronts.HTTP, http)):
        with speaking(front):
            assert option(**values) == expected


def test_a_file_of_changes_has_keys_but_the_commands_of_its_front():
    with speaking(fronts.COMMAND_LINE), speaking(fronts.JsonLines()):
        assert (option(was="neutral"), command("zones")) == ('"was": "neutral"', "`kg-rz zones`")


def test_no_message_holds_a_flag_of_its_own():
    found = []
    for path in [*(ROOT / "kg_rz").rglob("*.py"), *(ROOT / "importers").rglob("*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
        if not MAY_HOLD_FLAGS.search(path.as_posix()):
            found += [text for text in texts if re.search(r"(?<![\w-])--[a-z]", str(text))]
    assert found == []


def test_one_fault_is_told_in_three_ways(kb, cli, service):
    kb.load(drug())
    with pytest.raises(kg_rz.SettingsError, match="`min_size` must be"):
        kb.run(min_size=0)
    assert "--min-size must be" in cli("run", "--min-size", 0, code=2).stderr
    refused = service.post(f"/api/graphs/{kb.graph}/run", json={"min_size": 0})
    assert refused.json()["detail"].startswith("`min_size` must be")

    with pytest.raises(kg_rz.NotFoundError, match=re.escape("`kb.zones()` lists")):
        kb.beliefs(zone=9)
    assert "`kg-rz zones` lists" in cli("beliefs", "--zone", 9, code=1).stderr
    assert "`/zones` lists" in service.get(f"/api/graphs/{kb.graph}/beliefs?zone=9").text
