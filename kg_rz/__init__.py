"""Confidence and reasoning zones for graphs that contradict themselves, on Neo4j.

The names here are the public ones; every module below is private. They are imported at first
use, so that a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kg_rz.errors import (
    ChangeError,
    ConvergenceError,
    DatabaseError,
    InputError,
    KgRzError,
    NotFoundError,
    QueryError,
    SettingsError,
    StoredGraphError,
)
from kg_rz.settings import Settings

if TYPE_CHECKING:
    from importers.arguments import ArgumentGraph
    from importers.document import Document, Format
    from kg_rz.analysis import analyze
    from kg_rz.changing.report import Change
    from kg_rz.evaluation.runner import Evaluation, evaluate
    from kg_rz.explaining import Explanation
    from kg_rz.files import formats, read, write
    from kg_rz.graph import BeliefGraph
    from kg_rz.inferring import Inference
    from kg_rz.knowledge_base import KnowledgeBase, connect
    from kg_rz.loading import LoadReport
    from kg_rz.localdb import ManagedDatabase
    from kg_rz.reasoners import Zone
    from kg_rz.result import Result
    from kg_rz.saving import Output
    from kg_rz.web import serve

__all__ = [
    "ArgumentGraph",
    "BeliefGraph",
    "Change",
    "ChangeError",
    "ConvergenceError",
    "DatabaseError",
    "Document",
    "Evaluation",
    "Explanation",
    "Format",
    "Inference",
    "InputError",
    "KgRzError",
    "KnowledgeBase",
    "LoadReport",
    "ManagedDatabase",
    "NotFoundError",
    "Output",
    "QueryError",
    "Result",
    "Settings",
    "SettingsError",
    "StoredGraphError",
    "Zone",
    "analyze",
    "connect",
    "evaluate",
    "formats",
    "read",
    "serve",
    "write",
]

_MODULE_OF = {
    "ArgumentGraph": "importers.arguments",
    "BeliefGraph": "graph",
    "Change": "changing.report",
    "Document": "importers.document",
    "Format": "importers.document",
    "Evaluation": "evaluation.runner",
    "Explanation": "explaining",
    "Inference": "inferring",
    "KnowledgeBase": "knowledge_base",
    "LoadReport": "loading",
    "ManagedDatabase": "localdb",
    "Output": "saving",
    "Result": "result",
    "Zone": "reasoners",
    "analyze": "analysis",
    "connect": "knowledge_base",
    "evaluate": "evaluation.runner",
    "formats": "files",
    "read": "files",
    "serve": "web",
    "write": "files",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'kg_rz' has no attribute {name!r}")
    return getattr(import_module(f"kg_rz.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
