"""Works out from its first rows how a table is laid out: title, header and the columns' roles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from kg_rz import cells
from kg_rz.errors import InputError
from kg_rz.graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.phrases import counted, quoted, some
from kg_rz.relations import Vocabulary
from kg_rz.statements import TERMS

from . import headers, limits
from .headers import Roles
from .options import STATEMENTS, Options

#: A row's number in its file, and its cells.
Row = tuple[int, list[str]]

SAMPLE_ROWS = 500
_HEADER_WITHIN = 30
_COMMENT_MARKS = ("#", "%")


class LayoutError(InputError):
    """The rows make no table of beliefs or edges. `has_header` says that they come close."""

    def __init__(self, problem: str, line: int, has_header: bool = False) -> None:
        super().__init__(problem)
        self.line, self.has_header = line, has_header


@dataclass
class Layout:
    """The data follow line `after`. `hashtags` says that `#x` starts an id, and not a comment."""

    after: int
    names: list[str]
    roles: Roles
    has_header: bool
    hashtags: bool
    notes: list[str] = field(default_factory=list)

    @property
    def table(self) -> str:
        if "subject" in self.roles:
            return "statements"
        return "edges" if "source" in self.roles else "beliefs"


def is_comment(row: list[str], hashtags: bool) -> bool:
    """Whether a row that is not empty is a comment."""
    first = row[0].lstrip()
    if not first.startswith(_COMMENT_MARKS):
        return False
    return not (hashtags and first[1:2].isalnum() and _filled(row) > 1)


def find_layout(sample: Sequence[Row], options: Options, is_list: bool = False) -> Layout:
    """The layout of a sample with no empty rows. `is_list` says that blanks separate its cells."""
    for line, row in sample:
        if len(row) > limits.COLUMNS:
            problem = f"this row has more than {limits.COLUMNS:,} cells. Check the line ends."
            raise LayoutError(problem, line)
    vocabulary = Vocabulary(options.map)
    return _with_header(sample, options, vocabulary, is_list) or _by_content(
        sample, options, vocabulary, hashtags=not is_list
    )


def _with_header(
    sample: Sequence[Row], options: Options, vocabulary: Vocabulary, is_list: bool
) -> Layout | None:
    best, at, header = _best_header(sample, options, vocabulary, is_list)
    if not best:
        return None
    line = sample[at][0]
    hashtags = not (is_list and is_comment(sample[at][1], hashtags=False))
    body = [row for _, row in sample[at + 1 :] if not is_comment(row, hashtags)]
    chosen = headers.chosen_roles(header, options.column)
    try:
        roles = headers.roles_of(header, _columns(body, len(header)), chosen, vocabulary)
    except InputError as error:
        if best == 1 and _filled(header) > 1 and not chosen:
            return None  # one familiar word may as well be an id
        raise LayoutError(str(error), line, has_header=True) from None
    return Layout(line, header, roles, True, hashtags, _above(sample[:at], hashtags=False))


def _best_header(
    sample: Sequence[Row], options: Options, vocabulary: Vocabulary, is_list: bool
) -> tuple[int, int, list[str]]:
    """Of the rows above the data, the one that names most columns: their number, and its index."""
    width = _usual_width([row for _, row in sample if not is_comment(row, hashtags=False)])
    best: tuple[int, int, list[str]] = 0, 0, []
    rows_left = _HEADER_WITHIN
    for index, (_, row) in enumerate(sample):
        if is_comment(row, hashtags=False):  # which may be "# FromNodeId ToNodeId Sign"
            first = row[0].strip().lstrip("#% ")
            row = [first, *row[1:]] if first or not is_list else row[1:]
            named = headers.strength(row, options.column, vocabulary) if len(row) == width else 0
            if named > max(1, best[0]):
                best = named, index, row
            continue
        named, filled = headers.strength(row, options.column, vocabulary), _filled(row)
        if named > best[0] and (filled > 1 or width == 1):
            best = named, index, row
        elif filled >= width and (
            best[0] > 1 or (filled > 2 and any(headers.is_value(c, vocabulary) for c in row))
        ):
            break
        if not (rows_left := rows_left - 1):
            break
    return best


def _by_content(
    sample: Sequence[Row], options: Options, vocabulary: Vocabulary, hashtags: bool
) -> Layout:
    rows = [(line, row) for line, row in sample if not is_comment(row, hashtags)]
    if not rows:
        return Layout(0, ["source", "target"], {"source": 0, "target": 1}, False, hashtags)
    width = _usual_width([row for _, row in rows])
    titles = 0
    while titles + 1 < len(rows) and _is_title(rows[titles], rows[titles + 1], width):
        titles += 1
    line, first = rows[titles]
    body = [row for _, row in rows[titles:]]
    columns = _columns(body, max(map(_width, body)))
    has_header = _heads(columns, vocabulary)
    names = [*first, *[""] * len(columns)][: len(columns)] if has_header else [""] * len(columns)
    chosen = headers.chosen_roles(names, options.column)
    data = [column[has_header:] for column in columns]
    roles = _as_triples(data, chosen, vocabulary, options.reading) or _guess(
        data, chosen, vocabulary
    )
    if roles is None or (not chosen and (has_header or _is_prose(columns, roles))):
        what = "the header" if has_header else "there is no known header, and the row"
        raise LayoutError(
            f"{what} {some(first[: len(columns)], 6)} does not tell what the columns are. Name "
            "them, or count from 1: --column source=1 --column target=2 --column type=3 (or "
            "weight, sign), or --column id=1 --column text=2. For edges that all mean the same, "
            "pass --map '*=support'.",
            line,
        )
    after = line if has_header else line - 1
    notes = _above([row for row in sample if row[0] < line], hashtags)
    if not has_header:
        order = {index: role for role, index in roles.items()}
        read_as = ", ".join(order.get(i, f"column_{i + 1}") for i in range(len(columns)))
        notes.append(f"has no header; read the columns as {read_as}.")
    return Layout(after, names, roles, has_header, hashtags, notes)


def _guess(columns: list[list[str]], chosen: Roles, vocabulary: Vocabulary) -> Roles | None:
    """The roles that the values make plain, or None."""
    if "id" in chosen and "source" not in chosen:
        return {role: chosen[role] for role in BELIEF_COLUMNS if role in chosen}
    roles = {role: chosen[role] for role in EDGE_COLUMNS if role in chosen}
    if not roles and (beliefs := _as_beliefs(columns)):
        return beliefs
    free = [index for index in range(len(columns)) if index not in roles.values()]
    if not roles.keys() & {"type", "sign"}:
        labelled = [i for i in free if i and _has_labels(columns[i], vocabulary, is_third=i == 2)]
        if labelled:
            roles["type"] = labelled[-1] if labelled[0] == 1 and 2 in labelled else labelled[0]
            free.remove(roles["type"])
    for end in ("source", "target"):
        if end not in roles:
            if not free:
                return None
            roles[end] = free.pop(0)
    numeric = [i for i in free if _share(columns[i], cells.is_number) > 0.5]
    numeric = [i for i in numeric if _share(columns[i], _is_timestamp) < 1]
    if "type" in roles:
        numeric = [i for i in numeric if _share(columns[i], _is_reference) <= 0.9]
    if "weight" not in roles and numeric and not chosen.keys() >= {"source", "target", "type"}:
        if len(numeric) == 1:
            roles["weight"] = numeric[0]
        elif set(columns[numeric[0]]) <= {"-1", "0", "1", "2"} and all(
            _share(columns[i], _is_reference) > 0.9 for i in numeric[1:]
        ):
            roles.setdefault("type", numeric[0])
        else:
            return None
    return roles if len(roles) > 2 or vocabulary.every_other is not None else None


def _as_triples(
    columns: list[list[str]], chosen: Roles, vocabulary: Vocabulary, reading: str | None
) -> Roles | None:
    """`subject predicate object`, perhaps after a source and before a confidence.

    A predicate is a word that recurs, and that is no subject and no word for a relation.
    """
    if chosen.keys() >= set(TERMS):
        return {
            role: chosen[role]
            for role in (*TERMS, "source", "credibility", "negated")
            if role in chosen
        }
    if chosen or len(columns) < 3 or not all(map(all, columns[:3])):
        return None
    *_, last = columns
    is_share = _share(last, lambda v: cells.is_number(v) and 0 <= cells.number(v, ",") <= 1) > 0.8
    width = len(columns) - (
        len(columns) > 3 and is_share and _share(last, lambda v: "." in v or "," in v) > 0
    )
    if width > 4:
        return None
    *source, subjects, predicates, objects = columns[:width]
    if _share(predicates, cells.is_number) > 0.5 or set(predicates) & set(subjects):
        return None
    if any(
        _has_labels(column, vocabulary, is_third=index == 2)
        for index, column in enumerate(columns[1:3], 1)
    ):
        return None
    recurs = len(set(predicates)) < len(predicates) or reading == STATEMENTS
    # Two names and a number are an edge, unless several sources speak of the same item.
    is_edge = _share(objects, cells.is_number) > 0.5 and reading != STATEMENTS
    is_edge &= not (
        source and len(set(zip(subjects, predicates, strict=True))) < 0.8 * len(subjects)
    )
    # Nor is `Ada born 1815` one, where the middle word recurs and the numbers are large.
    is_edge &= not (
        2 * len(set(predicates)) <= len(predicates) and _share(objects, _is_large) > 0.5
    )
    if is_edge or not recurs or (width == 3 and len(set(objects)) < len(set(predicates)) / 2):
        return None
    names = ["source", *TERMS][-width:] + ["credibility"] * (width < len(columns))
    return {role: index for index, role in enumerate(names)}


def _is_prose(columns: list[list[str]], roles: Roles) -> bool:
    """Sentences fall apart into many columns, or into a few rows with words left over."""
    others = [column for index, column in enumerate(columns) if index not in roles.values()]
    if len(columns[0]) > 4:
        return sum(not all(column) for column in others) > 4
    return len(others) > 4 or any(_share(column, _is_sentence) > 0.5 for column in others)


def _as_beliefs(columns: list[list[str]]) -> Roles | None:
    """Distinct short ids, then sentences or credibilities or both."""
    ids, *rest = columns
    if not 0 < len(rest) < 3 or len(set(ids)) < len(ids) or set(ids) & set(rest[0]):
        return None
    roles = {"id": 0}
    if _share(rest[0], _is_sentence) > 0.5 > _share(ids, _is_sentence):
        roles["text"] = 1
    last = columns[-1]
    if _share(last, lambda v: cells.is_number(v) and 0 <= cells.number(v, ",") <= 1) > 0.5 and (
        "text" in roles or _share(last, lambda v: "." in v or "," in v)
    ):
        roles["credibility"] = len(rest)
    return roles if len(roles) == len(columns) else None


def _has_labels(values: list[str], vocabulary: Vocabulary, is_third: bool) -> bool:
    """Numbers are labels only in the place of a sign, and only if `--map` names one."""
    if _share(values, cells.is_number) > 0.5:
        return is_third and any(vocabulary.override(value) is not None for value in values)
    known = _share(values, lambda v: not cells.is_number(v) and vocabulary.sign(v) is not None)
    return known > (0 if is_third else 0.5)


def _heads(columns: list[list[str]], vocabulary: Vocabulary) -> bool:
    """Whether the first row is a header: words above values, and none of it comes again."""
    below = {value for column in columns for value in column[1:]}
    top = [column[0] for column in columns if column[0].strip()]
    return not any(value in below or headers.is_value(value, vocabulary) for value in top) and any(
        column[0].strip() and _share(column[1:], lambda v: headers.is_value(v, vocabulary)) > 0.5
        for column in columns
    )


def _is_title(row: Row, following: Row, width: int) -> bool:
    """A lone cell above a wider table, or words that an empty line sets apart from it."""
    apart = following[0] > row[0] + 1 and not cells.is_number(row[1][_width(row[1]) - 1])
    return _filled(row[1]) == 1 < width or (apart and _width(row[1]) != width)


def _above(rows: Sequence[Row], hashtags: bool) -> list[str]:
    titles = [" ".join(row).strip() for _, row in rows if not is_comment(row, hashtags)]
    if not titles:
        return []
    return [f"skipped {counted(len(titles), 'row')} above the table, from {quoted(titles[0])}."]


def _columns(rows: Sequence[list[str]], width: int) -> list[list[str]]:
    columns = [[cell.strip() for cell in column] for column in zip_longest(*rows, fillvalue="")]
    return [*columns, *[[""] * len(rows)] * width][:width]


def _share(values: Sequence[str], test: Callable[[str], bool]) -> float:
    filled = [value for value in values if value]
    return sum(map(test, filled)) / max(1, len(filled))


def _is_sentence(value: str) -> bool:
    return value.count(" ") > 1


def _is_reference(value: str) -> bool:
    """Like the number of a publication, or several of them."""
    return all(len(number) > 4 and number.isdecimal() for number in value.split(";"))


def _is_large(value: str) -> bool:
    return cells.is_number(value) and cells.number(value, ",") > 100


def _is_timestamp(value: str) -> bool:
    return cells.is_number(value) and cells.number(value, ",") > 1e8


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _width(row: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def _usual_width(rows: Sequence[list[str]]) -> int:
    widths = sorted(map(_width, rows))
    return widths[len(widths) // 2] if widths else 0
