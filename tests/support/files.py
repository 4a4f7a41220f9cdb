"""Small input files, and the ways in which people save them."""

import json
import random


def aif(edges, **texts):
    """`aif("a>RA1 RA1>b")`: a name in lower case is a claim, and any other gives the type."""
    pairs = [edge.split(">") for edge in edges.split()]
    names = dict.fromkeys([*(name for pair in pairs for name in pair), *texts])
    kinds = {name: name.rstrip("0123456789") if name.isupper() else "I" for name in names}
    nodes = [{"nodeID": n, "type": kind, "text": texts.get(n, n)} for n, kind in kinds.items()]
    return json.dumps({"nodes": nodes, "edges": [{"fromID": u, "toID": v} for u, v in pairs]})


WORDS = ["rain", "wet", "café", "5%", "a,b", "don't", '"so"', "x<y", "R&D", "(maybe)", "1.", "a;b"]


def debate(seed, tree=False, signs=(1, -1)):
    """Texts by number from 1, and distinct signed edges. In a tree each leads to a lower number."""
    rng = random.Random(seed)
    numbers = range(1, rng.randint(2, 12) + 1)
    texts = {n: " ".join([f"Claim{n}", *rng.choices(WORDS, k=rng.randint(1, 5))]) for n in numbers}
    if tree:
        return texts, [(n, rng.randrange(1, n), rng.choice(signs)) for n in numbers[1:]]
    edges = {(rng.choice(numbers), rng.choice(numbers), rng.choice(signs)) for _ in range(15)}
    return texts, sorted(edges)


SAVED = [
    lambda text: text,
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: text.encode("cp1252"),
    lambda text: text.replace("\n", " \t\n") + "\n\n",
    lambda text: text if text[0] == "{" else text.replace(" ", "\t"),
]


PREFIXES = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix prov: <http://www.w3.org/ns/prov#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix cito: <http://purl.org/spar/cito/> .
"""


HEADER = "source,subject,predicate,object\n"


BORN = HEADER + "atlas,Ada,born,1815\nwiki,Ada,born,1815\nblog,Ada,born,1816\nblog,Bob,born,1900\n"
