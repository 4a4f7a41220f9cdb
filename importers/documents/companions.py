"""Tells the source texts and pictures that annotation tools save beside their maps from data."""

import re
from collections import defaultdict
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
            if isinstance(outcome, InputError):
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
