"""A few tiny named graphs, seeded random ones, and ways to compare them."""

import itertools
import random

from kg_rz import BeliefGraph


def make(edges="", authority=None, **credibility):
    """`make("a+b b-c:0.5", a=0.9)`: a supports b, and b contradicts c with weight 0.5."""
    rows = []
    for edge in edges.split():
        pair, _, weight = edge.partition(":")
        mark = next(mark for mark in "+-~" if mark in pair)
        source, target = pair.split(mark)
        sign = {"+": 1, "-": -1, "~": 0}[mark]
        rows.append(
            {"source": source, "target": target, "sign": sign, "weight": float(weight or 1)}
        )
    authority = authority or {}
    beliefs = [
        {"id": name, "credibility": credibility.get(name), "authority": authority.get(name)}
        for name in credibility | authority
    ]
    return BeliefGraph(beliefs, rows)


def drug():
    edges = "trial+works review+works works+approve blog-works works-blog"
    return make(edges, trial=1.0, review=0.8, blog=0.3, lone=None)


def triangle():
    return make("a+b b+c c-a d-b", a=1.0, b=0.9, c=0.8, d=0.7)


def debate(pros, cons):
    """A thesis with so many arguments for it and against it."""
    edges = [f"pro{n}+thesis" for n in range(pros)] + [f"con{n}-thesis" for n in range(cons)]
    return make(" ".join(edges))


def random_graph(seed, signs=(1, 1, -1, -1, 0), size=None):
    """Small, with loops, parallel edges, authorities and, for even seeds, many exact ties."""
    rng = random.Random(seed)
    ids = [f"b{number}" for number in range(size or rng.randint(1, 24))]

    def share():
        return rng.choice([0.5, 1.0, 1.0]) if seed % 2 == 0 else rng.random()

    beliefs = [
        {
            "id": name,
            "credibility": share() if rng.random() < 0.7 else None,
            "authority": share() if rng.random() < 0.1 else None,
        }
        for name in ids
    ]
    edges = [
        {
            "source": rng.choice(ids),
            "target": rng.choice(ids),
            "sign": rng.choice(signs),
            "weight": rng.choice([0, 1, 1, 2]) * share(),
        }
        for _ in range(rng.randint(0, 3 * len(ids)))
    ]
    if seed % 4 == 0:
        edges += [edge | {"source": edge["target"], "target": edge["source"]} for edge in edges]
    return BeliefGraph(beliefs, edges)


def rows(table, *columns):
    """The rows as sorted tuples, with None for what is missing."""
    chosen = table[list(columns or table.columns)].astype(object)
    return sorted(map(tuple, chosen.where(chosen.notna(), None).to_numpy().tolist()), key=repr)


def edges_of(graph):
    return rows(graph.edges, "source", "target", "sign", "weight")


def column(result, name):
    """One column of the beliefs, by id."""
    return dict(rows(result.beliefs, "id", name))


def zones_of(result):
    """Each zone as a mapping from member to side, best first."""
    zones = {zone: {} for zone in result.zones["id"]}
    for zone, belief, side in result.members.itertuples(index=False):
        zones[zone][belief] = side
    return list(zones.values())


def clique(names, mark="+"):
    """The edges, for `make`, that join each pair of these beliefs."""
    return " ".join(f"{one}{mark}{other}" for one, other in itertools.combinations(names, 2)) + " "


#: Texts that would be markup, code or a formula if they were not kept as text.
AWKWARD = [
    "<script>window.broken = true</script>",
    "</script><img src=x onerror='window.broken = true'>",
    '=HYPERLINK("http://example.invalid")',
    "-1+2",
    "@SUM(A1)",
    "'quoted",
    'a "b"; c\\ `d` \\u0041 }) DETACH DELETE b //',
    "[x]: <y> *z* {k: 1} #tag &amp; $x$ /* .A.",
    "two\nlines",
    "Ünïcödé 雨 🌧",
    "007",
    "constructor",
]


def awkward():
    """A chain of beliefs with those ids and texts, and a loop, parallel edges and a neutral one."""
    ids = [" ".join(text.split()) for text in AWKWARD]
    beliefs = [
        {"id": name, "text": text, "credibility": 1 - number / 16}
        for number, (name, text) in enumerate(zip(ids, AWKWARD, strict=True))
    ]
    edges = [(a, b, 1, 0.5) for a, b in itertools.pairwise(ids)]
    edges += [(ids[0], ids[1], -1, 0.25), (ids[2], ids[2], -1, 1e-5), (ids[3], ids[5], 0, 2.0)]
    names = "source", "target", "sign", "weight"
    return BeliefGraph(
        [*beliefs, {"id": "bare"}, {"id": "fixed", "authority": 0.75}],
        [dict(zip(names, edge, strict=True)) for edge in edges],
    )


def unusual_graph():
    beliefs = [
        {"id": "007", "text": 'Say "é"\nor 😀', "credibility": 0.1 + 0.2, "year": 1999},
        {"id": "NA", "authority": 1, "tags": ["a", "b"], "meta": {"k": [1, None]}, "seen": True},
    ]
    edges = [
        {"source": "007", "target": "NA", "sign": 1, "weight": 1 / 3, "type": "attacks"},
        {"source": "NA", "target": "NA", "sign": -1, "weight": 0, "group": "g"},
        {"source": "NA", "target": "007", "sign": 0, "weight": 1e-30, "type": "cites"},
    ]
    return BeliefGraph(beliefs, edges)
