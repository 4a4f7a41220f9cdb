"""Spreads the judging over a Dask cluster. Dask gives a lost worker's batches to the others."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from kg_rz.common.errors import KgRzError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.text_relations.models import Floats, Model, Pair
from kg_rz.text_relations.scoring import Spread, here

#: How long to wait for the scheduler, and for a worker if there is none.
PATIENCE = 30.0
_BATCHES_UNDER_WAY = 512


@contextmanager
def spreading(scheduler: str | None) -> Iterator[Spread]:
    """How to judge: on the cluster whose scheduler has this address, or with None right here."""
    if scheduler is None:
        yield here
        return
    import distributed

    try:
        client = distributed.Client(str(scheduler), timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise KgRzError(
            f"No Dask scheduler answers at {quoted(scheduler)}. Start one with `dask scheduler`, "
            f"and give {option('scheduler')} the address that it prints, like tcp://127.0.0.1:8786."
        ) from None
    with client:
        yield partial(_on_cluster, client)


def _on_cluster(
    client: Any, judge: Model, batches: Sequence[Sequence[Pair]]
) -> Iterator[tuple[int, Floats]]:
    import distributed

    waiting = enumerate(batches)
    running: dict[Any, int] = {}
    try:
        while True:
            while len(running) < _BATCHES_UNDER_WAY and (step := next(waiting, None)):
                running[client.submit(_judged, judge.address, step[1], pure=False)] = step[0]
            if not running:
                return
            client.wait_for_workers(1, timeout=PATIENCE)
            try:
                ended = distributed.wait(list(running), PATIENCE, "FIRST_COMPLETED").done
            except TimeoutError:
                continue
            for future in ended:
                yield running.pop(future), future.result()
    except Exception as error:  # whatever a worker raised is raised again here
        cause = "it has no worker" if isinstance(error, TimeoutError) else str(error).rstrip(".")
        raise KgRzError(
            f"The Dask cluster did not finish: {cause or type(error).__name__}. Each worker needs "
            "kg-rz with the extra `text`, and the model. Nothing was written, and the same command "
            "goes on with the pairs that are left."
        ) from None


def _judged(address: str, pairs: Sequence[Pair]) -> Floats:
    return _judge_at(address).judge(pairs)


@lru_cache(maxsize=1)
def _judge_at(address: str) -> Model:
    return Model("judge", address)
