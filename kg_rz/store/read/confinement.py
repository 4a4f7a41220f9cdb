"""Tells from a query's plan whether it reads only the graph `$graph`.

A plan is a tree of operators, and all data enters at its leaves. No relationship joins two graphs,
so it is enough that each leaf's nodes are those of the graph before anything else is done with
them.
"""

import re
from collections.abc import Mapping
from typing import Any

_READS = re.compile("Scan|Seek|CountStore|ProcedureCall")
#: These pass on a node without telling anything of it, so a filter above them comes in time.
_PASSES = re.compile(r"Filter|CacheProperties|(VarLength)?Expand\(\w+\)|Apply|CartesianProduct")
_NESTED = re.compile(r"\{\s*(MATCH|OPTIONAL|CALL|UNWIND|WITH|RETURN)\b|NestedPlan|\)<?-[-\[]")
_LITERAL = re.compile(r"""`[^`]*`|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.DOTALL)
_DEGREE = re.compile(r"getDegree\(\(\w+\)<?-(\[[^\]]*\])?->?\(\)\)")
_OF_THE_GRAPH = re.compile(r"(?:cache\[)?(\w+)\.graph\]? = \$graph")


def is_confined(plan: Mapping[str, Any], filtered: frozenset[str] = frozenset()) -> bool:
    """`filtered` are the variables that the operators above allow only nodes of the graph for."""
    operator = plan["operatorType"].partition("@")[0]
    details = _LITERAL.sub("_", str(plan.get("args", {}).get("Details", "")))
    details = _DEGREE.sub("_", details)
    if _READS.search(operator):
        return _starts_inside(operator, details, filtered)
    if not re.search("Expand|ShortestPath|Repeat|ProjectEndpoints", operator) and _NESTED.search(
        details
    ):
        return False  # a pattern within an expression has no operator to check
    if not _PASSES.fullmatch(operator):
        filtered = frozenset()
    if operator == "Filter":
        filtered |= {m[1] for c in _conditions(details) if (m := _OF_THE_GRAPH.fullmatch(c))}
    return all(is_confined(child, filtered) for child in plan.get("children", []))


def _starts_inside(operator: str, details: str, filtered: frozenset[str]) -> bool:
    if re.search("CountStore|ProcedureCall|Multi|Asserting", operator):
        return False
    pattern, _, condition = details.partition(" WHERE ")
    if "Relationship" in operator:
        return not filtered.isdisjoint(re.findall(r"(?<![\w\]])\((\w+)\)", pattern))
    if "Seek" in operator and "graph = $graph" in _conditions(condition.partition(", cache[")[0]):
        return True
    node = re.match(r"(?:UNIQUE |\w+ INDEX )?(\w+)", pattern)
    return bool(node and node[1] in filtered)


def _conditions(predicate: str) -> list[str]:
    """The parts of a predicate that must each hold."""
    outside, depth = "", 0
    for character in predicate:  # what is inside brackets becomes dots
        depth -= character in ")]}"
        outside += "." if depth else character
        depth += character in "([{"
    if re.search(r"\b(X?OR|CASE)\b", outside):
        return []
    if re.fullmatch(r"\(\.*\)", outside):
        return _conditions(predicate[1:-1])
    if (at := outside.find(" AND ")) < 0:
        return [predicate]
    return _conditions(predicate[:at]) + _conditions(predicate[at + len(" AND ") :])
