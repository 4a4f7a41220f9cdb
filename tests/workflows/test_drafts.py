"""Changes are declared once, and can be tried in memory."""

import pandas as pd
import pytest

import kg_rz
from kg_rz.analysis.result import Result, workings_of
from kg_rz.common.changes import CHANGES
from kg_rz.common.constants import STRATEGIES
from kg_rz.workflows.change.attempt import trial
from kg_rz.workflows.change.operations import FORMS, fields_of
from tests.support.files import BORN
from tests.support.graphs import column, drug

OPERATIONS = [
    {"op": "shock", "id": "trial", "strength": 0.5},
    {"op": "add", "id": "audit", "credibility": 0.9, "contradicts": ["works", "lone"]},
    {"op": "revise", "id": "blog", "credibility": None},
    {"op": "revise", "edge": ["review", "works"], "type": "contradiction"},
    {"op": "revise", "source": "blog", "credibility": 0.99},
    {"op": "retract", "id": ["works", "Ada born 1816"]},
    {"op": "retract", "edge": ["blog", "works"]},
    {"op": "steering", "id": "blog", "strength": 1},
    {"op": "suppression"},
    {"op": "reason"},
    {"op": "calibrate"},
]


@pytest.mark.parametrize("name", sorted(CHANGES.keys() - {"undo"}))
def test_the_declared_fields_are_those_that_the_operations_take(name):
    operations = STRATEGIES if name == "resolve" else [name]
    taken = {f for one in operations for form in FORMS[one].values() for f in fields_of(form)}
    assert {field.name for field in CHANGES[name].fields} - {"strategy"} == taken


def test_a_shock_with_no_database_gives_the_worked_example():
    after = Result(trial(workings_of(kg_rz.analyze(drug())), {"op": "shock", "id": "trial"}))
    confidence = column(after, "confidence")
    assert (confidence["works"], confidence["approve"]) == pytest.approx((0.482, 0.4892))


def test_a_change_in_memory_equals_one_on_the_stored_graph(kb, file):
    inputs = [drug(), file(BORN)]
    kb.load(*inputs, single_valued="born")
    before = workings_of(kg_rz.analyze(inputs, single_valued="born"))
    for operation in OPERATIONS:
        stored = kb.apply([operation], dry_run=True)
        assert stored.revision or operation["op"] == "suppression"
        pd.testing.assert_frame_equal(
            Result(trial(before, operation)).beliefs, stored.result.beliefs
        )
