"""Runs a user's own Cypher and the named queries, and restricts queries that are not trusted."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd
from neo4j import Result, exceptions

from kg_rz.common.errors import NotFoundError, QueryError
from kg_rz.common.wording import quoted
from kg_rz.store.driver.cypher_files import cypher, named_query, query_names
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.failures import restated
from kg_rz.store.driver.values import native
from kg_rz.store.read import confinement

PROCEDURES = (
    "db.index.fulltext.queryNodes",
    "db.labels",
    "db.propertyKeys",
    "db.relationshipTypes",
    "db.schema.nodeTypeProperties",
    "db.schema.relTypeProperties",
    "db.schema.visualization",
)
_VERSION = re.compile(r"\s*CYPHER\s+(?:5|25)\s", re.IGNORECASE)
#: Queries that cannot share a transaction with a look at the graph's state.
_LONERS = re.compile(
    r"(?is)\s*(CYPHER\s+\d+\s+)?(USE\s|SHOW\s|TERMINATE\s)|.*\}\s*IN\s+(\S+\s+)?(CONCURRENT\s+)?TRANSACTIONS\b"
)
_COMMENTS = re.compile(r"//.*|/\*(?s:.*?)\*/")
_OPERATORS = re.compile("LoadCSV|Administration|Show|Terminate|Transaction")
_QUOTED = re.compile(r"""`[^`]*`|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.DOTALL)


class Limits(NamedTuple):
    seconds: float
    rows: int
    #: The most characters in the whole result, written as text.
    characters: int
    #: Whether the query may read only the graph `$graph`.
    own_graph: bool = False


def text_of(given: str) -> tuple[str, dict[str, None]]:
    """The Cypher to run, and the defaults of its optional parameters.

    A single word is taken for the name of a named query. Anything else is returned as it is.
    """
    if not re.fullmatch(r"\s*[\w-]*\s*", given):
        return given, {}
    if (name := given.strip().replace("-", "_")) not in query_names():
        raise NotFoundError(
            f"{quoted(given)} is neither Cypher nor a named query. "
            f"These have names: {', '.join(query_names())}."
        )
    text = named_query(name)
    return text, dict.fromkeys(re.findall(r"(\w+): null", text.splitlines()[1]))


def named() -> pd.DataFrame:
    """List the named queries. A file's first line is its description, its second its parameters."""
    heads = {name: named_query(name).splitlines()[:2] for name in query_names()}
    rows = [
        (name, re.findall(r", (\w+):", parameters), purpose.removeprefix("// "))
        for name, (purpose, parameters) in heads.items()
    ]
    return pd.DataFrame(rows, columns=["name", "parameters", "description"])


def rows(
    tx: Transaction, text: str, parameters: dict[str, Any], limits: Limits | None = None
) -> pd.DataFrame:
    """Run any Cypher, and return its rows."""
    return table_of(tx.inner.run(text, parameters), limits)


def runs_alone(text: str) -> bool:
    """Whether a query administers the server, or makes transactions of its own."""
    return bool(_LONERS.match(_COMMENTS.sub(" ", _QUOTED.sub("_", text))))


def table_of(result: Result, limits: Limits | None = None) -> pd.DataFrame:
    """The rows of a result. An integer column stays one even if it has nulls."""
    found: Iterator[list[Any]] = ([native(value) for value in row] for row in result)
    table = pd.DataFrame(
        list(_within(found, limits) if limits else found), columns=list(result.keys()), dtype=object
    )
    whole = [
        n for n in table if table[n].hasnans and pd.api.types.infer_dtype(table[n]) == "integer"
    ]
    return table.astype(dict.fromkeys(whole, "Int64")).infer_objects()


def guarded(tx: Transaction, text: str, parameters: dict[str, Any], limits: Limits) -> pd.DataFrame:
    """Run an untrusted query within `limits`, if its plan shows that it only reads the graph.

    A read transaction is not enough: it still lets a query fetch URLs, list users and terminate
    transactions.
    """
    try:
        summary = tx.inner.run(f"EXPLAIN {text}", parameters).consume()
        plan = summary.plan or {"operatorType": "Administration"}
        problem = next(_problems(plan, cache(partial(_built_in, tx, text))), None)
        if problem or summary.query_type != "r":
            raise _not_allowed(problem or "writes or administers")
        if limits.own_graph and not confinement.is_confined(plan):
            raise QueryError(
                "This query could read other graphs than this one. Start each pattern from a node "
                "like (b:Belief {graph: $graph}), and write it in a MATCH of its own."
            )
        return rows(tx, text, parameters, limits)
    except exceptions.BrokenRecordError as error:
        raise QueryError(str(restated(error, None, None))) from None
    except exceptions.Neo4jError as error:
        if re.search("TimedOut|LockClientStopped|OutOfMemory|MemoryLimit", error.code or ""):
            raise QueryError(
                f"This query needs more than {limits.seconds:g} seconds, or too much memory. "
                "Narrow it, or run it with `kg-rz query`."
            ) from None
        if re.search("AccessMode|ForbiddenDueToTransactionType", error.code or ""):
            raise _not_allowed("writes or administers") from None
        if isinstance(error, exceptions.TransientError):
            raise
        raise QueryError(f"Neo4j refused the query: {error.message}") from None
    except (OverflowError, TypeError, ValueError) as error:
        raise QueryError(f"A parameter or a result cannot be passed on: {error}.") from None


def _not_allowed(problem: str) -> QueryError:
    return QueryError(
        f"This query {problem}, and here a query may only read the graph. Use `kg-rz query`."
    )


def _built_in(tx: Transaction, text: str) -> set[str]:
    """The functions of Neo4j itself, in the version of Cypher that a query asks for."""
    version = found[0] if (found := _VERSION.match(text)) else ""
    return {row["name"].lower() for row in tx.inner.run(version + cypher("built_in_functions"))}


def _problems(plan: Mapping[str, Any], built_in: Callable[[], set[str]]) -> Iterator[str]:
    """Yield each reason why a query plan is not allowed.

    The operators' details are searched too, since a subquery within an expression has no operator
    of its own.
    """
    operator = plan["operatorType"].partition("@")[0]
    details = _QUOTED.sub("_", str(plan.get("args", {}).get("Details", "")))
    if operator == "LoadCSV" or re.search(r"\bLOAD\s+CSV\b", details):
        yield "uses LOAD CSV"
    elif _OPERATORS.search(operator):
        yield "administers the database or its transactions"
    elif re.search(r"\bResolvedCall\(|\bCALL\s+\w", details):
        yield "calls a procedure within an expression"
    elif operator == "ProcedureCall" and details.partition("(")[0] not in PROCEDURES:
        yield f"calls {details.partition('(')[0]}, which is none of {', '.join(PROCEDURES)}"
    elif re.search("[`\"']", details):
        yield "has a plan that cannot be checked"
    for name in re.findall(r"\b(\w+(?:\.\w+)+)\(", details):
        if name not in PROCEDURES and name.lower() not in built_in():
            yield f"calls the function {name}, which is not built in"
    for child in plan.get("children", []):
        yield from _problems(child, built_in)


def _within(found: Iterator[list[Any]], limits: Limits) -> Iterator[list[Any]]:
    size = 0
    for count, row in enumerate(islice(found, limits.rows + 1), 1):
        if count > limits.rows or (size := size + len(str(row))) > limits.characters:
            raise QueryError(
                f"The result has more than {limits.rows:,} rows or {limits.characters:,} "
                "characters. Page it with SKIP and LIMIT."
            )
        yield row
