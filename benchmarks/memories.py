"""Remembering one statement over MCP: in a graph of 100,000 statements, and in an empty one."""

import os
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterator

import anyio
import numpy as np
import pandas as pd
from mcp import Client, StdioServerParameters

import kg_rz
from benchmarks.measuring import Line, new_server

_PEOPLE, _CALLS = 25_000, 5


def _statements() -> pd.DataFrame:
    """Four statements about each person. Two of them are rival homes."""
    rng, size = np.random.default_rng(0), 4 * _PEOPLE
    return pd.DataFrame(
        {
            "source": [f"chat {n}" for n in rng.integers(50, size=size)],
            "subject": [f"person {n // 4}" for n in range(size)],
            "predicate": ["lives_in", "lives_in", "works_at", "likes"] * _PEOPLE,
            "object": [f"name {4 * k + n % 4}" for n, k in enumerate(rng.integers(500, size=size))],
        }
    )


def lines(rounds: int) -> Iterator[Line]:
    with new_server(), kg_rz.connect("full") as full:
        full.load(_statements(), single_valued=["lives_in", "works_at"])
        seconds = anyio.run(_timed, rounds * _CALLS)
    for what in ("a new subject", "a rival"):
        for other in ("an empty graph", "a tiny graph"):
            yield Line(f"remember {what}", other, seconds[what], seconds[other], 2)


async def _timed(calls: int) -> dict[str, float]:
    """The median call of each kind, after one that warms up."""
    found: dict[str, list[float]] = defaultdict(list)
    async with _client("full") as full, _client("empty") as empty, _client("tiny") as tiny:
        for n in range(calls + 1):
            for kind, client, subject in (
                ("an empty graph", empty, f"newcomer {n}"),
                ("a tiny graph", tiny, f"newcomer {n}"),
                ("a new subject", full, f"newcomer {n}"),
                ("a rival", full, f"person {100 + n}"),
            ):
                memory = {"subject": subject, "predicate": "works_at", "object": "the mill"}
                started = time.perf_counter()
                answer = await client.call_tool("remember", {"memories": [memory]})
                found[kind].append(time.perf_counter() - started)
                rivals = answer.structured_content["memories"][0]["rivals"]
                assert bool(rivals) == (kind == "a rival")
            with kg_rz.connect("empty") as kb:
                kb.drop()
    return {kind: statistics.median(seconds[1:]) for kind, seconds in found.items()}


def _client(graph: str) -> Client:
    arguments = ["-m", "kg_rz", "mcp", "--graph", graph]
    return Client(StdioServerParameters(command=sys.executable, args=arguments, env={**os.environ}))
