"""What several test files share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def slow(*values):
    """Further parameters of a test, which `make test` leaves to `make test-slow`."""
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]
