"""Results as strict JSON, where a DataFrame is a list of objects and a missing value is null."""

import json
import math
from typing import Any


def dumps(value: Any, **options: Any) -> str:
    return json.dumps(jsonable(value), default=str, allow_nan=False, **options)


def is_missing(value: Any) -> bool:
    """Whether a cell holds None, NaN or pandas' NA."""
    nan = isinstance(value, float) and math.isnan(value)
    return nan or value is None or type(value).__name__ in ("NAType", "NaTType")


def jsonable(value: Any) -> Any:
    if hasattr(value, "columns"):
        value = value.astype(object).to_dict("records")
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [jsonable(item) for item in value]
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    return None if is_missing(value) else value
