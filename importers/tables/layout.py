"""Works out from its first rows how a table is laid out: title, header and the columns' roles."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.signs import Vocabulary

from ..builders import headers
from ..builders.headers import Roles
from ..documents import limits
from ..documents.companions import NO_HEADER
from ..documents.options import Options
from . import guessing

#: A row's number in its file, and its cells.
Row = tuple[int, list[str]]

SAMPLE_ROWS = 500
_HEADER_WITHIN = 30
_COMMENT_MARKS = ("#", "%")


class LayoutError(InputError):
    """The rows make no table that kg-rz can read. `has_header` says that a header was found."""

    def __init__(self, problem: str, line: int, has_header: bool = False) -> None:
        super().__init__(problem)
        self.line, self.has_header = line, has_header


@dataclass
class Layout:
    """Where a table's data start, and the name and the role of each column.

    The data follow line `after`. With `hashtags`, a row that starts like `#x` is data, and not a
    comment.
    """

    after: int
    names: list[str]
    roles: Roles
    has_header: bool
    hashtags: bool
    notes: list[str] = field(default_factory=list)
    #: Whether each row is an entity, and each cell a statement about it.
    is_wide: bool = False

    @property
    def table(self) -> str:
        if self.is_wide:
            return "records"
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


def plain_layout(sample: Sequence[Row]) -> Layout | None:
    """The layout of a wide table, whose headings may be anything; or None if it has one column.

    The header is the first row that fills most of the table's width.
    """
    rows = [row for row in sample if not is_comment(row[1], hashtags=True)]
    widths = sorted(_width(row) for _, row in rows)
    width = widths[len(widths) * 9 // 10] if widths else 0
    for line, row in rows[:_HEADER_WITHIN] if width <= limits.COLUMNS else ():
        if _filled(row) >= max(2, 0.6 * width):
            notes = _above([above for above in sample if above[0] < line], hashtags=False)
            return Layout(line, row, {}, True, True, notes, is_wide=True)
    return None


def columns_below(sample: Sequence[Row], layout: Layout) -> list[list[str]]:
    """The first values of each column."""
    rows = (row for line, row in sample if line > layout.after and row != layout.names)
    return _columns(
        [row for row in rows if not is_comment(row, layout.hashtags)], len(layout.names)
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
    """Find the row above the data with the most known column names.

    Returns that count, the row's index and its cells. The count is 0 if there is no header.
    """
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
    has_header = guessing.has_header(columns, vocabulary)
    names = [*first, *[""] * len(columns)][: len(columns)] if has_header else [""] * len(columns)
    chosen = headers.chosen_roles(names, options.column)
    data = [column[has_header:] for column in columns]
    roles = guessing.roles_of(data, chosen, vocabulary, options.reading)
    if roles is None or (not chosen and (has_header or guessing.is_prose(columns, roles))):
        what = "the header" if has_header else "there is no known header, and the row"
        raise LayoutError(
            f"{what} {some(first[: len(columns)], 6)} does not tell what the columns are. Name "
            f"them, or count from 1: {option(column={'source': 1, 'target': 2, 'type': 3})} (or "
            f"weight, sign), {option(column={'subject': 1, 'predicate': 2, 'object': 3})}, "
            f"or {option(column={'id': 1, 'text': 2})}. For edges that all mean "
            f"the same, pass {option(map={'*': 'support'})}. For a row for each entity, pass "
            f"{option(reading='records')}.",
            line,
        )
    after = line if has_header else line - 1
    notes = _above([row for row in sample if row[0] < line], hashtags)
    if not has_header:
        order = {index: role for role, index in roles.items()}
        read_as = ", ".join(order.get(i, f"column_{i + 1}") for i in range(len(columns)))
        notes.append(f"{NO_HEADER}; read the columns as {read_as}.")
    return Layout(after, names, roles, has_header, hashtags, notes)


def _is_title(row: Row, following: Row, width: int) -> bool:
    """Whether a row is a title: a lone cell above a wider table, or words before an empty line.

    The numbers that pandas writes above unnamed columns count too.
    """
    if headers.counts_columns(row[1], following[1]):
        return True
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


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _width(row: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def _usual_width(rows: Sequence[list[str]]) -> int:
    widths = sorted(map(_width, rows))
    return widths[len(widths) // 2] if widths else 0
