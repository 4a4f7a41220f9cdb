"""Tells from their values what the columns of a table are, where no header says it."""

from collections.abc import Callable, Sequence

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.statements import TERMS

from ..builders import headers
from ..builders.headers import Roles
from ..documents.options import STATEMENTS


def roles_of(
    columns: list[list[str]], chosen: Roles, vocabulary: Vocabulary, reading: str | None
) -> Roles | None:
    """Guess the column of each role from the values. Return None if they do not tell."""
    return _as_triples(columns, chosen, vocabulary, reading) or _as_graph(
        columns, chosen, vocabulary
    )


def _as_graph(columns: list[list[str]], chosen: Roles, vocabulary: Vocabulary) -> Roles | None:
    """Guess the roles for a table of beliefs or of edges, or return None."""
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
    """Guess the roles for a table of statements, or return None.

    The columns are subject, predicate and object, perhaps after a source and before a confidence.
    Predicates are words that recur, and are neither subjects nor labels like `supports`.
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
    # Benchmarks number their entities, and apart from those their few relations.
    is_numbered = reading == STATEMENTS and all(
        _share(column, str.isdecimal) == 1 and len(set(predicates)) < len(set(column))
        for column in (subjects, objects)
    )
    if not is_numbered and (
        _share(predicates, cells.is_number) > 0.5 or set(predicates) & set(subjects)
    ):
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
    # A row like `Ada born 1815` is no edge either: its middle word recurs, and its number is large.
    is_edge &= not (
        2 * len(set(predicates)) <= len(predicates) and _share(objects, _is_large) > 0.5
    )
    if is_edge or not recurs or (width == 3 and len(set(objects)) < len(set(predicates)) / 2):
        return None
    names = ["source", *TERMS][-width:] + ["credibility"] * (width < len(columns))
    return {role: index for index, role in enumerate(names)}


def is_prose(columns: list[list[str]], roles: Roles) -> bool:
    """Whether the "table" is rather running text, which leaves many columns without a role."""
    others = [column for index, column in enumerate(columns) if index not in roles.values()]
    if len(columns[0]) > 4:
        return sum(not all(column) for column in others) > 4
    return len(others) > 4 or any(_share(column, _is_sentence) > 0.5 for column in others)


def _as_beliefs(columns: list[list[str]]) -> Roles | None:
    """Return the roles if the columns are distinct ids and then texts, credibilities or both."""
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
    """Whether a column holds labels of edges, such as `supports`.

    Numbers count as labels only in the third column, and only if the option `map` names one.
    """
    if _share(values, cells.is_number) > 0.5:
        return is_third and any(vocabulary.override(value) is not None for value in values)
    known = _share(values, lambda v: not cells.is_number(v) and vocabulary.sign(v) is not None)
    return known > (0 if is_third else 0.5)


def has_header(columns: list[list[str]], vocabulary: Vocabulary) -> bool:
    """Whether the first row is a header: words above numbers or labels, none of which recurs."""
    below = {value for column in columns for value in column[1:]}
    top = [column[0] for column in columns if column[0].strip()]
    return not any(value in below or headers.is_value(value, vocabulary) for value in top) and any(
        column[0].strip() and _share(column[1:], lambda v: headers.is_value(v, vocabulary)) > 0.5
        for column in columns
    )


def _share(values: Sequence[str], test: Callable[[str], bool]) -> float:
    filled = [value for value in values if value]
    return sum(map(test, filled)) / max(1, len(filled))


def _is_sentence(value: str) -> bool:
    return value.count(" ") > 1


def _is_reference(value: str) -> bool:
    """Whether a value looks like the id of a publication, such as PubMed's, or a list of them."""
    return all(len(number) > 4 and number.isdecimal() for number in value.split(";"))


def _is_large(value: str) -> bool:
    return cells.is_number(value) and cells.number(value, ",") > 100


def _is_timestamp(value: str) -> bool:
    return cells.is_number(value) and cells.number(value, ",") > 1e8
