"""The operations that only read."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common.constants import POLICIES
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.progress import log
from kg_rz.common.wording import quoted
from kg_rz.knowledge_base.base import Base
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists, overview, user_queries
from kg_rz.store.read.head import Head
from kg_rz.store.read.search import searched
from kg_rz.store.write import history

if TYPE_CHECKING:
    from kg_rz.analysis.explain.explanation import Explanation
    from kg_rz.analysis.infer import Inference


class Asking(Base):
    def zones(self, limit: int | None = None, *, offset: int = 0) -> pd.DataFrame:
        """List the zones, best first. This ranked list is the *atlas*.

        Args:
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A table of `id`, `rank`, `size`, `score`, `mean_confidence`, `min_confidence`,
            `contradiction_cut` and `support_loss` (the weight of such edges that leave the zone),
            `overlap` (with other zones), `regrown_from` (the belief a rival zone grew from) and,
            for a zone of statements, a `name` made of its leading entities and predicates.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.zones()[["id", "size"]].to_dict("records")
            [{'id': 1, 'size': 11}]
        """
        rows, head = self._answer(lambda tx, head: (lists.zones(tx, limit, offset), head))
        if head.properties.get("zones_behind"):
            log.warning(
                f"The zones are older than the last memory. Renew them with {command('run')}."
            )
        return rows

    def leaders(self, zones: Iterable[int]) -> pd.DataFrame:
        """Find the most confident belief on each of the two opposed sides of some zones.

        Args:
            zones: The ids of the zones. An unknown id gives no row.

        Returns:
            A table of `zone`, `side`, `id`, `text` and `confidence`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.leaders([1])["id"].tolist()
            ['dry-first', 'inject']
        """
        ids = sorted({int(zone) for zone in zones})
        return self._answer(lambda tx, _head: lists.leaders(tx, ids))

    def beliefs(
        self,
        containing: str | None = None,
        *,
        status: str | Iterable[str] = (),
        accepted: bool = False,
        zone: int | None = None,
        side: int | None = None,
        where: Mapping[str, Any] | None = None,
        sort: str = "confidence",
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """List the beliefs that pass all of the given filters, most confident first.

        Args:
            containing: A piece of the id or the text, in any letter case.
            status: One or more of "supported", "assumed", "contested", "defeated" and "doubtful".
            accepted: Keep only the accepted beliefs, which are the supported ones and those that
                are merely assumed. For what can be relied on, use `status="supported"`.
            zone, side: Keep the members of the zone with this id, and those on side 0 or 1.
            where: Values of other properties, like `{"said_by": "surveyor"}`, in any letter case.
            sort: "confidence", or "dispute" for the most disputed first.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A table of `id`, `text`, `credibility`, `confidence`, `status`, `accepted`, `zone`,
            `side` and `dispute`, as in `Result.beliefs`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.beliefs(status="defeated")["id"].tolist()
            ['replaster', 'inject']
        """
        statuses = lists.statuses(status, accepted)
        return self._answer(
            lambda tx, _head: lists.beliefs(
                tx, containing, statuses, zone, side, where or {}, sort, limit, offset
            )
        )

    def conflicts(
        self,
        belief: str | None = None,
        *,
        cycles: bool = False,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """List the pairs of beliefs between which contradiction outweighs support.

        Args:
            belief: Keep only the pairs, or the cycles, that this belief is in.
            cycles: List instead the confident beliefs that an unbalanced cycle keeps out of zones.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A table of the more confident belief's `id`, `text`, `confidence`, `status`, `subject`,
            `predicate`, `object` and `sources`; the same for the other, with the prefix `rival_`;
            the net `weight`; and the `rule` that found the conflict, if any. With `cycles`: `id`,
            `text`, `confidence`, `status`, `cycle` (ids) and `signs` (1 or -1 for each step).

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.conflicts("inject")[["id", "rival_id"]].values.tolist()
            [['fix-gutter', 'inject']]
        """

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            name = None if belief is None else lists.find_belief(tx, belief)
            if not cycles:
                first = None if name else overview.page(head, "conflicts", limit, offset)
                return lists.conflicts(tx, name, limit, offset) if first is None else first
            end = lists.row_limit(offset, "offset") + lists.row_limit(limit)
            from kg_rz.analysis.result import Result

            found = Result(self._computed(tx, head)[1]).cycles(None if name else end)
            if name is not None:
                found = found[found["cycle"].map(lambda ids: name in ids).astype(bool)]
            return found[offset:end]

        return self._answer(work).reset_index(drop=True)

    def explain(self, belief: str, *, limit: int | None = 10, turns: bool = True) -> "Explanation":
        """Explain why a belief has its confidence and its status.

        Args:
            belief: Its id, or a piece of its id or text that fits no other belief.
            limit: The most rows in the explanation's `causes`, or None for all.
            turns: Search for changes that would flip whether it is accepted. This takes longest.

        Returns:
            An `Explanation`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.explain("rising", turns=False).reasons[0]
            "It is not accepted, since it is 0.05... below θ = 0.2. It is also outweighed: ..."
        """
        from kg_rz.workflows.explaining import explained

        lists.row_limit(limit)

        def work(tx: Transaction, head: Head) -> "Explanation":
            return explained(tx, head, lambda: self._computed(tx, head)[1], belief, limit, turns)

        return self._answer(work)

    def infer(
        self,
        *premises: str | Iterable[str],
        policy: str = POLICIES[0],
        zone: int | None = None,
        limit: int | None = None,
    ) -> "Inference":
        """Assume some beliefs, and derive inside their zone what follows and what is ruled out.

        Args:
            *premises: The beliefs to assume, singly or in lists.
            policy: "conservative" derives what is entailed. "expansive" adds what is plausible.
            zone: The zone to reason in. By default the best-ranked one that holds all premises.
            limit: The most rows in each table of conclusions. By default all.

        Returns:
            An `Inference`.

        Raises:
            NotFoundError: If a premise is in no zone, or is not in `zone`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.infer("fix-gutter").ruled_out["id"].tolist()
            ['inject']
        """
        from kg_rz.analysis import infer

        names = [
            str(n)
            for one in premises
            for n in (one if isinstance(one, list | tuple | set) else [one])
        ]
        if not names:
            raise SettingsError("There is nothing to assume. Name at least one belief.")
        if policy not in POLICIES:
            raise SettingsError(
                f"{option('policy')} must be {' or '.join(POLICIES)}, not {quoted(policy)}."
            )
        lists.row_limit(limit)
        return self._answer(
            lambda tx, head: infer.infer(self._computed(tx, head)[1], names, policy, zone, limit)
        )

    def history(
        self, belief: str | None = None, *, limit: int | None = None, offset: int = 0
    ) -> pd.DataFrame:
        """List the loads and changes, newest first. Runs and edits in Cypher are not recorded.

        Args:
            belief: Keep only those that edited this belief, or moved its confidence or status.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A table of `revision`, `at` (UTC), `kind`, `summary`, `undone_by` and `overwritten_by`.
            A `belief` adds `confidence_before`, `confidence`, `status_before` and `status`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.history()["summary"].tolist()
            ["load 'beliefs.csv', 'edges.csv'"]
        """

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            self._require(head)
            return history.listed(tx, belief, limit, offset)

        return read_whole(self._database, work)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        write: bool = False,
        **more: Any,
    ) -> pd.DataFrame:
        """Run a Cypher query. For a query that you do not trust, use `guarded_query`.

        Args:
            cypher: The query, or the name of one that `queries` lists.
            parameters, **more: The query's parameters. `$graph` defaults to this graph's name.
            write: Allow the query to write. Call `run` afterwards, to renew the results.

        Returns:
            A table with the query's columns.

        Raises:
            DatabaseError: If Neo4j refuses the query, or it writes and `write` is not set.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.query("MATCH (b:ACCEPTED {graph: $graph}) RETURN count(b) AS n")["n"].tolist()
            [21]
        """
        values = {"graph": self.graph, **(parameters or {}), **more}
        text, optional = user_queries.text_of(cypher)
        values = optional | values
        if user_queries.runs_alone(text):
            self._database.read(Head.read)
            return self._database.alone(text, values, user_queries.table_of, write)
        if write:
            self._database.read(Head.read)
            return self._database.write(
                lambda tx: user_queries.rows(tx, text, values), repeatable=False
            )

        def run(given: dict[str, Any]) -> tuple[pd.DataFrame, Head]:
            return read_whole(
                self._database, lambda tx, head: (user_queries.rows(tx, text, given), head)
            )

        rows, head = searched(self._database, values, run) if "index" in optional else run(values)
        if head.has_run:
            self._warn_if_stale(head)
        return rows

    @staticmethod
    def cypher(name: str) -> str:
        """Get the Cypher of a named query. This needs no database.

        Args:
            name: A name that `queries` lists. Any other word raises `NotFoundError`.

        Returns:
            The query's text.

        Example:
            >>> kg_rz.KnowledgeBase.cypher("reliable").splitlines()[2]
            "MATCH (b:ACCEPTED {graph: $graph, status: 'supported'})"
        """
        return user_queries.text_of(name)[0]

    @staticmethod
    def queries() -> pd.DataFrame:
        """List the named queries that come with kg-rz. This needs no database.

        Returns:
            A table of `name`, `parameters` (their names, except `graph`) and `description`.

        Example:
            >>> kg_rz.KnowledgeBase.queries().set_index("name").loc["search", "parameters"]
            ['text', 'zone', 'index']
        """
        return user_queries.named()

    def guarded_query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        seconds: float = 30,
        rows: int = 10_000,
        characters: int = 20_000_000,
        own_graph: bool = False,
    ) -> pd.DataFrame:
        """Run an untrusted query, if its plan shows that it only reads.

        Args:
            cypher, parameters: As for `query`.
            seconds, rows, characters: The limits on its time, and on the size of its result.
            own_graph: Also refuse it unless each pattern starts from a node with
                `{graph: $graph}`. Otherwise it can read any graph in the database.

        Returns:
            A table with the query's columns.

        Raises:
            QueryError: If the query is wrong, exceeds a limit, writes, administers, uses
                `LOAD CSV`, or calls a procedure or function that is not known to be harmless.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.guarded_query("RETURN $n + 1 AS m", {"n": 2})["m"].tolist()
            [3]
        """
        text, optional = user_queries.text_of(cypher)
        values = optional | {"graph": self.graph, **(parameters or {})}
        values |= {"graph": self.graph} if own_graph else {}
        # A named query keeps to its graph, in ways that a plan does not show.
        limits = user_queries.Limits(seconds, rows, characters, own_graph and text == cypher)

        def run(given: dict[str, Any]) -> pd.DataFrame:
            return read_whole(
                self._database,
                lambda tx, _head: user_queries.guarded(tx, text, given, limits),
                seconds,
            )

        return searched(self._database, values, run) if "index" in optional else run(values)

    def graphs(self) -> pd.DataFrame:
        """List all graphs in the database.

        Returns:
            A table of `name`, `state`, `beliefs`, `edges`, `zones`, `revision` and `files`. `edges`
            and `zones` are counted by the last run. The `state` is "ready" if that run is current.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.graphs().set_index("name").loc[kb.graph, "files"]
            ['beliefs.csv', 'edges.csv']
        """
        return self._database.read(lists.graphs)

    def figures(self) -> dict[str, Any]:
        """Get the graph's state, and the settings and figures of its last run.

        Returns:
            The properties of its `:BeliefGraph` node: `state`, `revision`, the fields of
            `Settings`, and the keys of `Result.figures`, such as `zones` and `threshold`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.figures()["threshold"]
            0.2
        """
        head = read_whole(self._database, lambda _tx, head: self._require(head))
        return {name: value for name, value in head.properties.items() if name != "overview"}
