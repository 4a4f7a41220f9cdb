"""Where kg-rz keeps what it can make or fetch again."""

import os
from pathlib import Path

import platformdirs


def cache() -> Path | None:
    """The folder for what was computed from a user's data, or None if that is turned off."""
    if _is_off():
        return None
    return _first(os.environ.get("KG_RZ_CACHE"), os.environ.get("KG_RZ_HOME"))


def downloads() -> Path:
    """The folder for Neo4j's jars, which all homes share."""
    return _first(None if _is_off() else os.environ.get("KG_RZ_CACHE"))


def _is_off() -> bool:
    return os.environ.get("KG_RZ_CACHE", "").strip().lower() == "off"


def _first(*chosen: str | None) -> Path:
    usual = platformdirs.user_cache_dir("kg-rz", appauthor=False)
    return Path(next(filter(None, chosen), usual)).expanduser()
