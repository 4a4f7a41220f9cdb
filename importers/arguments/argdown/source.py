"""Argdown's source text.

A paragraph is a heading, a list, one statement or argument with its relations indented below it,
or the numbered premises and conclusions of the argument in the paragraph before.
"""

import re
from collections import deque
from dataclasses import dataclass
from itertools import chain, count

from kg_rz.common.errors import InputError
from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary

from ...builders import headers
from ...documents.document import Document, Format
from . import includes, markup
from .markup import Line
from .model import ARGUMENT, INFERENCE, STATEMENT, TAG, Key, Member, Model, Relation, Step

#: For each mark, the relation, and whether it runs from the indented line to the one above.
_MARKS = {
    "+>": ("support", False),
    "->": ("attack", False),
    "_>": ("undercut", False),
    "><": ("contradictory", False),
    "<+": ("support", True),
    "<-": ("attack", True),
    "<_": ("undercut", True),
    "+": ("support", True),
    "-": ("attack", True),
    "_": ("undercut", True),
}
_STRICT = {"support": "entails", "attack": "contrary"}
_RELATION = re.compile(r"(\+>|->|_>|><|<\+|<-|<_|\+|-(?!-)|_(?!\S))\s*")
_NUMBER = re.compile(r"\(\d+\)\s*")
_ITEM = re.compile(r"(\*|\d+\.)\s+")
_HEADING = re.compile(r"#+\s")
_TITLE = re.compile(r"(?:\[([^\]]+)\](?!\()|<([^>]+)>)(:?)\s*")
_DEFINITION = re.compile(r"(\[[^\]]+\]|<[^>]+>):")
_UNTITLED = re.compile(r"[\[<](Untitled \d+)[\]>]")
_INFERENCE_END = re.compile(r"(.*?)(?<!-)-{2,}+")
_LONGEST_INFERENCE = 5000
_TELLTALE = re.compile(
    r"^(?:\[[^\]\n]+\]:(?![ \t]*<?\w+://)|<[^>\n]+>:"
    r"|[ \t]+(?:[-+_]>|<[-+_]|><|\+[ \t]|-[ \t]+[\[<])"
    r"|[ \t]*\(\d+\).*\n[ \t]*--)",
    re.MULTILINE,
)
_UNTITLED_ATTACK = re.compile(r"^[ \t]+-[ \t]+[^\W\d]", re.MULTILINE)
#: A key of YAML, or an outer item of a list in Markdown. Both may have indented items below them.
_OTHER_LIST = re.compile(r"^([\w-]+:(\s|$)|[-*+] |\d+\. )", re.MULTILINE)
_STARTS_WITH_A_LIST = re.compile(r"(?:\s*+#.*)*+\s*+[-+] ")


def recognises(document: Document) -> bool:
    head = document.head
    if head and includes.ENDINGS & {end.lower() for end in document.path.suffixes}:
        return True
    has_attack = _UNTITLED_ATTACK.search(head) and not _OTHER_LIST.search(head)
    if not (_TELLTALE.search(head) or has_attack) or _STARTS_WITH_A_LIST.match(head):
        return False
    # A cell of a table may hold such lines too.
    first_row = re.split(r"[,;\t]", head.lstrip().partition("\n")[0])
    return headers.strength(first_row, {}, Vocabulary()) < 2


def read(document: Document) -> BeliefGraph:
    paragraphs, is_strict = includes.paragraphs(document)
    titled = (_UNTITLED.findall(line.text) for lines in paragraphs for line in lines)
    parser = _Parser(document, _tab_width(paragraphs), set(chain.from_iterable(titled)))
    for lines in paragraphs:
        parser.paragraph(lines)
    model = parser.model
    if is_strict:  # strict mode reads a relation between two statements as a logical one
        for number, (source, target, label) in enumerate(model.relations):
            if model.speaker(source).kind == target.kind == STATEMENT:
                model.relations[number] = Relation(source, target, _STRICT.get(label, label))
    return model.to_graph(document)


def _tab_width(paragraphs: list[list[Line]]) -> int:
    """Return the width of a tab: 4 if tabs indent a first level, and else 8, to make it deeper."""
    firsts = (next((x for x in lines if _RELATION.match(x.text)), None) for lines in paragraphs)
    return 4 if any(first and "\t" in first.indent for first in firsts) else 8


@dataclass
class _Parser:
    document: Document
    tab_width: int
    #: Titles like `Untitled 1` that the author has given, so that no element gets one by chance.
    taken: set[str]

    def __post_init__(self) -> None:
        self.model = Model()
        self._lines: deque[Line] = deque()
        self._is_uneven = False
        self._untitled = (n for n in map("Untitled {}".format, count(1)) if n not in self.taken)
        #: The argument that numbered statements would belong to now.
        self._argument: Key | None = None

    def paragraph(self, lines: list[Line]) -> None:
        self._lines = deque(lines)
        while self._lines:
            line = self._lines[0]
            argument, self._argument = self._argument, None
            if _HEADING.match(line.text):
                self._words(self._lines.popleft().text)
            elif _NUMBER.match(line.text):
                self._reconstruction(argument or self._nameless(ARGUMENT, Member(place=line.place)))
            elif _ITEM.match(line.text):
                while self._next_is(_ITEM):
                    self._relations(self._element(_ITEM, in_list=True), in_list=True)
            elif _RELATION.match(line.text) or line.text.startswith("--"):
                raise self._expected("a statement right above this, with no empty line between")
            else:
                self._relations(key := self._element(None))
                self._argument = key if key.kind == ARGUMENT else None
            if self._lines and not (
                _HEADING.match(line.text) or self._next_is(_HEADING) or self._argument
            ):
                raise self._expected("an empty line before this, or a relation like `  + …`")

    def _relations(self, root: Key, in_list: bool = False, inference: Key | None = None) -> None:
        """Parse the relations below `root`. Undercuts of a conclusion aim at its `inference`."""
        # For each open level, its indentation and the last element on it.
        above = [(0, root)]
        while mark := self._next_is(_RELATION):
            depth = len(self._lines[0].indent.expandtabs(self.tab_width))
            label, upwards = _MARKS[mark[1]]
            if not depth:
                raise self._expected("a relation to be indented below its statement")
            is_unclear = (
                depth == above[-1][0] + 1 if depth > above[-1][0] else depth not in dict(above)
            )
            if is_unclear and len(above) > 1 and not self._is_uneven:
                self._is_uneven = True
                self.document.note(
                    f"has an uneven indent, first in {self._lines[0].place}. A relation belongs to "
                    "the nearest line above that is indented less, even by one blank."
                )
            if depth <= above[-1][0]:
                while len(above) > 2 and depth < above[-1][0]:
                    above.pop()
                depth = min(depth, above.pop()[0])
            parent, is_undercut = above[-1][1], (label, upwards) == ("undercut", True)
            if inference and is_undercut and len(above) == 1:
                parent = inference
            if parent.kind == INFERENCE and not is_undercut:
                raise self._expected("a conclusion like `(3) …`, or an undercut like `  <_ …`")
            child = self._element(_RELATION, in_list)
            ends = (child, parent) if upwards else (parent, child)
            self.model.relations.append(Relation(*ends, label))
            above.append((depth, child))

    def _element(self, mark: re.Pattern[str] | None, in_list: bool = False) -> Key:
        """A statement or an argument: a definition, a reference, or words with no title."""
        line = self._lines.popleft()
        first = mark.sub("", line.text, count=1) if mark else line.text
        text = self._words(first, in_list)
        if not (title := _TITLE.match(first)):
            is_cut = re.fullmatch(r"\[[^\]]*|<[^>]*", text) and self._is_last(line)
            if not text or is_cut:
                raise self._expected("a statement, or a title in [ ] or < >", line)
            return self._nameless(STATEMENT, markup.content(text, line.place))
        rest = text[title.end() :].strip()
        member = markup.content(rest, line.place)
        if title[3] and not rest:
            raise self._expected("the wording after the title", line)
        if not title[3] and TAG.sub("", member.text or "").strip():
            raise self._expected("a colon between the title and its wording", line)
        key = Key(STATEMENT if title[1] else ARGUMENT, " ".join((title[1] or title[2]).split()))
        self.model.add(key, member)
        return key

    def _words(self, first: str, in_list: bool = False) -> str:
        """Return `first` joined with the lines that continue it, and consume those."""
        words, starts = [first], [_RELATION, _NUMBER, _HEADING, _DEFINITION, *[_ITEM] * in_list]
        while self._lines and not any(map(self._next_is, starts)):
            # Data in braces may go on with any line.
            if self._lines[0].text.startswith("--") and first.count("{") <= "".join(words).count(
                "}"
            ):
                break
            words.append(self._lines.popleft().text)
        return " ".join(words).strip()

    def _reconstruction(self, argument: Key) -> None:
        if argument.title in self.model.steps:
            raise self._expected(f"only one list of premises for {quoted(argument.title)}")
        steps = self.model.steps[argument.title] = []
        last = self._lines[0]
        while self._next_is(_NUMBER) or (self._lines and self._lines[0].text.startswith("--")):
            rules, uses, inference, last = None, None, None, self._lines[0]
            if not self._next_is(_NUMBER):
                rules, uses = self._inference()
                self._relations(inference := Key(INFERENCE, argument.title, len(steps)))
                if not self._next_is(_NUMBER):
                    raise self._expected("a conclusion like `(3) …` after the inference", last)
            last = self._lines[0]
            self._relations(key := self._element(_NUMBER), inference=inference)
            if key.kind != STATEMENT:
                raise self._expected("a statement after the number, not an argument", last)
            steps.append(Step(key.title, rules, uses))
        if steps[-1].rules is None:
            raise self._expected("`----` and a conclusion right after this premise", last)

    def _inference(self) -> tuple[list[str], object]:
        """Parse an inference between `--` and `--`, and return its rules and its `uses`."""
        line = self._lines.popleft()
        text = line.text[2:].strip()
        while not (end := _INFERENCE_END.fullmatch(text)):
            following = self._lines[0].text if self._lines else ""
            in_data = text.count("{") > text.count("}") or following.startswith("{")
            is_over = text and not in_data and not following.startswith("--")
            if is_over or not following or len(text) > _LONGEST_INFERENCE:
                raise self._expected(
                    "`--` to close the inference. One with rules stands between two lines of "
                    "exactly two hyphens, and one with none is `----`",
                    None if following else line,
                )
            text = f"{text} {self._lines.popleft().text}".strip()
        rules, data = markup.split_data(end[1].strip())
        named = (" ".join(rule.split()) for rule in markup.with_symbols(rules).split(","))
        return [rule for rule in named if rule.strip("-")], data.get("uses")

    def _nameless(self, kind: str, member: Member) -> Key:
        self.model.add(key := Key(kind, next(self._untitled)), member)
        return key

    def _next_is(self, start: re.Pattern[str]) -> re.Match[str] | None:
        return start.match(self._lines[0].text) if self._lines else None

    def _is_last(self, line: Line) -> bool:
        return not line.file and line.number > self.document.text.rstrip().count("\n")

    def _expected(self, what: str, line: Line | None = None) -> InputError:
        line = line or self._lines[0]
        mend = "Correct it, or get the whole file" if self._is_last(line) else "Correct it"
        problem = f"found {quoted(line.text)}, and expected {what}. {mend}."
        return self.document.error(problem, line.place)


FORMAT = Format("Argdown's source text", recognises, read)
