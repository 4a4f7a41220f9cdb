"""Tells data from what tools save beside it, such as the source text of an argument map."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PurePath

from kg_rz.common.errors import InputError
from kg_rz.graph.belief_graph import BeliefGraph

from .document import Document
from .finding import File

_COMPANION = re.compile(r"\.(txt|pdf|png|svg|html?)", re.IGNORECASE)
_MAPS = ("aif", "arguebuf", "microtexts", "brat")
_SHORTEST_CLAIM, _CLAIMS_SOUGHT = 12, 500
#: How the note on a table with no header starts.
NO_HEADER = "has no header"
_OF_GRAPHRAG = re.compile(r"(create_final_)?(entities|relationships)\.parquet")
#: What else GraphRAG leaves in its output folder, by its path within that.
_BY_PRODUCT = re.compile(
    r"(create_final_)?(communities|community_reports|nodes)\.parquet|(create_base|embeddings)[\w.]*"
    r"|(stats|context|logs)\.json|.*\.(log|graphml)|(lancedb|cache|logs|reports)/.*"
)


def by_products(files: Sequence[File]) -> list[File]:
    """The files in GraphRAG's output folders that repeat or index its tables."""
    tables = Counter(file.path.parent for file in files if _OF_GRAPHRAG.fullmatch(file.path.name))
    return [
        file
        for folder, count in tables.items()
        for file in files
        if count > 1
        and file.path.is_relative_to(folder)
        and _BY_PRODUCT.fullmatch(file.path.relative_to(folder).as_posix())
    ]


class Companions:
    """Knows which of a command's files have the same name but for their endings."""

    def __init__(self, files: Sequence[File]) -> None:
        self._endings: dict[tuple[PurePath, str], set[str]] = defaultdict(set)
        for file in files:
            self._endings[file.path.parent, file.path.stem].add(file.path.suffix.lower())

    def is_sure(self, file: File) -> bool:
        """Whether this is the text of a brat annotation, which need not be read to tell."""
        return ".ann" in self._beside(file)

    def find(self, read: Sequence[tuple[File, BeliefGraph | InputError]]) -> set[int]:
        """The places of the companions among files that were read, or failed to be."""
        maps = {
            (file.path.parent, file.path.stem): graph
            for file, graph in read
            if isinstance(graph, BeliefGraph) and graph.origin and graph.origin.format in _MAPS
        }
        claims = [text for graph in maps.values() for text in graph.tables()[0]["text"][:2] if text]
        sought = [_folded(text) for text in claims if len(text) >= _SHORTEST_CLAIM]

        def is_companion(file: File, outcome: BeliefGraph | InputError) -> bool:
            if isinstance(outcome, InputError) or _is_prose(outcome):
                if self._beside(file) & {".json", ".xml"}:
                    return True
            elif not any(note.startswith(NO_HEADER) for note in outcome.notes):
                return False
            if not maps or file.path.suffix.lower() != ".txt":
                return False
            text = _text_of(file)
            is_twin = (file.path.parent, file.path.stem) in maps and not _is_list(outcome)
            return is_twin or any(claim in text for claim in sought[:_CLAIMS_SOUGHT])

        return {at for at, (file, outcome) in enumerate(read) if is_companion(file, outcome)}

    def _beside(self, file: File) -> set[str]:
        is_candidate = _COMPANION.fullmatch(file.path.suffix)
        return self._endings[file.path.parent, file.path.stem] if is_candidate else set()


def _is_prose(graph: BeliefGraph) -> bool:
    return bool(graph.origin and graph.origin.format == "sentences")


def _is_list(outcome: BeliefGraph | InputError) -> bool:
    """Whether a text with no header gave edges with signs, as prose hardly would."""
    return isinstance(outcome, BeliefGraph) and bool(
        (signs := outcome.tables()[1]["sign"]).size and signs.all()
    )


def _text_of(file: File) -> str:
    try:
        return _folded(Document(file.path, file.read()).text)
    except InputError:
        return ""


def _folded(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))
