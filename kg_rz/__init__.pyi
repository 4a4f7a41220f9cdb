# The public names, each listed once. `__init__.py` reads this file, and so do editors.
# `importers` is inside the package only once it is installed, so mypy misses it in a checkout.
# mypy: disable-error-code="import-not-found"

from .analysis.explain.explanation import Explanation as Explanation
from .analysis.infer import Inference as Inference
from .analysis.reasoners import Zone as Zone
from .analysis.result import Result as Result
from .common.errors import ChangeError as ChangeError
from .common.errors import ConvergenceError as ConvergenceError
from .common.errors import DatabaseError as DatabaseError
from .common.errors import InputError as InputError
from .common.errors import KgRzError as KgRzError
from .common.errors import NotFoundError as NotFoundError
from .common.errors import QueryError as QueryError
from .common.errors import SettingsError as SettingsError
from .common.errors import StoredGraphError as StoredGraphError
from .common.output import Output as Output
from .common.settings import Settings as Settings
from .evaluation.runner import Evaluation as Evaluation
from .evaluation.runner import evaluate as evaluate
from .graph.belief_graph import BeliefGraph as BeliefGraph
from .importers.builders.argument_graph import ArgumentGraph as ArgumentGraph
from .importers.documents.document import Document as Document
from .importers.documents.document import Format as Format
from .knowledge_base import KnowledgeBase as KnowledgeBase
from .knowledge_base import connect as connect
from .mcp import serve_mcp as serve_mcp
from .store.server.managed import ManagedDatabase as ManagedDatabase
from .web import serve as serve
from .workflows.analyze import analyze as analyze
from .workflows.change.report import Change as Change
from .workflows.files import formats as formats
from .workflows.files import read as read
from .workflows.files import write as write
from .workflows.link import link as link
from .workflows.load import LoadReport as LoadReport
