"""Operations from a file of JSON lines, or from a stream of them in windows of time."""

import json
import os
import queue
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any

from kg_rz.common.errors import InputError
from kg_rz.workflows import files
from kg_rz.workflows.change.operations import Operation

STREAM = "standard input"


def read(script: files.File | bytes | Iterable[Any], encoding: str | None) -> list[Operation]:
    """Parse operations from a path, from the bytes of a stream, or from objects and JSON lines."""
    if isinstance(script, str | os.PathLike | bytes):
        found = files.records(script, STREAM, encoding)
        return [Operation.of(value, place) for place, value in found]
    return [
        operation
        for number, item in enumerate([script] if isinstance(script, dict) else script, 1)
        if (operation := _operation(item, f"change {number}"))
    ]


def windows(lines: Iterable[Any], seconds: float) -> Iterator[list[Operation]]:
    """Yield a stream's operations in batches. Each ends `seconds` after its first line arrived."""
    waiting: queue.Queue[tuple[int, Any] | Exception | None] = queue.Queue(maxsize=100_000)

    def listen() -> None:
        try:
            for numbered in enumerate(lines, 1):
                waiting.put(numbered)
        except Exception as error:
            waiting.put(error)
        waiting.put(None)

    threading.Thread(target=listen, daemon=True).start()
    batch: list[Operation] = []
    closes = 0.0
    while True:
        if batch and time.monotonic() >= closes:
            yield batch
            batch = []
        try:
            item = waiting.get(timeout=max(0, closes - time.monotonic()) if batch else None)
        except queue.Empty:
            continue
        if item is None:
            break
        if isinstance(item, Exception):
            raise item
        if operation := _operation(item[1], f"{STREAM}, line {item[0]}"):
            closes = closes if batch else time.monotonic() + seconds
            batch.append(operation)
    if batch:
        yield batch


def _operation(item: Any, place: str) -> Operation | None:
    if not isinstance(item, str | bytes):
        return Operation.of(item, place)
    try:
        text = item.decode("utf-8-sig") if isinstance(item, bytes) else item
        return Operation.of(json.loads(text), place) if text.strip() else None
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(
            f"{place}: this is not JSON in UTF-8 ({getattr(error, 'msg', error)}). "
            "Write one object on each line."
        ) from None
