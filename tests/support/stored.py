"""Looks at what is stored, behind kg-rz's back."""

import neo4j
from pytest import approx

from tests.support.graphs import column, rows

RESULTS = {"confidence", "dispute", "score", "mean_confidence", "min_confidence"}


def driver_for(server, uri=None, **options):
    auth = server.username, server.password
    return neo4j.GraphDatabase.driver(
        uri or server.uri, auth=auth, notifications_min_severity="OFF", **options
    )


def content_of(driver, graph):
    """The beliefs, edges, sources and zones, whatever the identities of their nodes."""
    nodes = driver.execute_query(
        "MATCH (n:Belief|BeliefSource|BeliefEntity|ReasoningZone {graph: $graph}) "
        "RETURN labels(n), n {.*, graph: null, fingerprint: null}, "
        "[(n)-[r]->(m) | [type(r), m.id, properties(r)]]",
        graph=graph,
    ).records

    def plain(values):
        # A result is not written again for a move in its last decimal place.
        return sorted(
            (k, round(v + 1 / 3e7, 7) if k in RESULTS else repr(v)) for k, v in values.items()
        )

    return {
        (*sorted(labels), own["id"]): (
            plain(own),
            sorted((t, str(m), plain(r)) for t, m, r in edges),
        )
        for labels, own, edges in nodes
    }


def books_of(driver, graph):
    """The state and the revision of the graph, and the entries of its history and its files."""
    rows = driver.execute_query(
        "MATCH (g:BeliefGraph {name: $graph}) "
        "RETURN [g.state, g.revision, g.edges, g.staged] AS row "
        "UNION ALL MATCH (g:BeliefChange {graph: $graph}) "
        "RETURN [g.summary, g.revision, g.origin, g.undone_by] AS row",
        graph=graph,
    ).records
    return sorted((row[0] for row in rows), key=repr)


def whole(driver, graph):
    return content_of(driver, graph), books_of(driver, graph)


VERDICTS = """MATCH (b:Belief {graph: $graph})
             RETURN b.id, b.status, b:ACCEPTED, b.zone, b.side, b:ZONE"""


MEMBERS = """MATCH (b:Belief)-[m:IN_ZONE]->(z:ReasoningZone {graph: $graph})
             RETURN z.id, b.id, m.side, count(*)"""


def assert_stored(cypher, result):
    beliefs = result.beliefs.assign(zoned=result.beliefs["zone"].notna())
    assert cypher(VERDICTS) == set(
        rows(beliefs, "id", "status", "accepted", "zone", "side", "zoned")
    )
    assert cypher(MEMBERS) == set(rows(result.members.assign(once=1)))
    confidence = dict(cypher("MATCH (b:Belief {graph: $graph}) RETURN b.id, b.confidence"))
    assert confidence == approx(column(result, "confidence"), abs=2e-10)
    dispute = dict(cypher("MATCH (b:Belief {graph: $graph}) RETURN b.id, b.dispute"))
    assert dispute == approx(column(result, "dispute"), abs=2e-8)
    zones = cypher("MATCH (z:ReasoningZone {graph: $graph}) RETURN z.id, z.rank, z.size")
    assert zones == set(rows(result.zones, "id", "rank", "size"))
