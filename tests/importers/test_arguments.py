"""The argument formats. A seeded random graph is written in each, and has to read back the same."""

import json
from xml.sax.saxutils import escape

import pytest

import kg_rz
from kg_rz import InputError
from tests.support.files import SAVED, aif, debate
from tests.support.graphs import column, edges_of, rows


def as_apx(texts, edges):
    facts = [f"% a{n}: {text}\narg(a{n})." for n, text in texts.items()]
    return "\n".join(facts + [f"{'sup' if s > 0 else 'att'}(a{u}, a{v})." for u, v, s in edges])


def as_tgf(texts, edges):
    lines = [f"{u} {v}{' supports' * (s > 0)}" for u, v, s in edges]
    return "\n".join([*(f"{n} {text}" for n, text in texts.items()), "#", *lines])


def as_brat(texts, edges):
    lines = [f"T{n}\tClaim 0 {len(text)}\t{text}" for n, text in texts.items()]
    for number, (u, v, s) in enumerate(edges, 1):
        lines.append(f"R{number}\t{'Support' if s > 0 else 'Partial-Attack'} Arg1:T{u} Arg2:T{v}\t")
    return "\n".join(lines)


def as_microtexts(texts, edges):
    lines = ["<?xml version='1.0' encoding='UTF-8'?>", "<arggraph>"]
    for n, text in texts.items():
        lines.append(f'<edu id="e{n}">{escape(text)}</edu><adu id="a{n}"/>')
        lines.append(f'<edge id="s{n}" src="e{n}" trg="a{n}" type="seg"/>')
    for number, (u, v, s) in enumerate(edges):
        lines.append(
            f'<edge id="c{number}" src="a{u}" trg="a{v}" type="{"sup" if s > 0 else "reb"}"/>'
        )
    return "\n".join([*lines, "</arggraph>"])


def as_argdown(texts, edges):
    paragraphs = [f"[S{n}]: {text}" for n, text in texts.items()]
    for number, (u, v, s) in enumerate(edges):
        mark = "+" if s > 0 else "-"
        paragraphs.append(f"[S{u}]\n  {mark}> [S{v}]" if number % 2 else f"[S{v}]\n  {mark} [S{u}]")
    return "\n\n".join(paragraphs)


def outline(texts, edges):
    """A tree's claims from the top down: each with its way there, its sign and its text."""

    def below(claim, way, sign):
        yield way, sign, texts[claim]
        children = [(u, s) for u, v, s in edges if v == claim]
        for place, (child, s) in enumerate(children, 1):
            yield from below(child, [*way, place], s)

    return below(1, [1], 0)


def as_nested_argdown(texts, edges):
    lines = []
    for way, sign, text in outline(texts, edges):
        indent = "  " * (len(way) - 1)
        lines.append(indent + ["", "+ ", "- "][sign] + text.replace(" ", f"\n{indent}  ", 1))
    return "\n".join(lines)


def as_kialo(texts, edges):
    lines = ["Discussion Title: A test", ""]
    for way, sign, text in outline(texts, edges):
        lines.append(f"{'.'.join(map(str, way))}. {['', 'Pro: ', 'Con: '][sign]}{text}")
    return "\n".join(lines)


def as_indented_kialo(texts, edges):
    lines = ["Discussion Name:", "A test", ""]
    for way, sign, text in outline(texts, edges):
        indent, stance = "  " * (len(way) - 1), ["Thesis", "Pro", "Con"][sign]
        lines += [f"{indent}{'.'.join(map(str, way))}. {stance}:", indent + text, ""]
    return "\n".join([*lines, "Sources:", "[1] https://example.org", "1.9. Pro: No claim"])


def as_aif(texts, edges):
    names = [
        (f"c{u}", f"{'RA' if s > 0 else 'CA'}{n}", f"c{v}") for n, (u, v, s) in enumerate(edges)
    ]
    structure = " ".join(f"{u}>{node} {node}>{v}" for u, node, v in names)
    return aif(structure, **{f"c{n}": text for n, text in texts.items()})


def as_xaif(texts, edges):
    return json.dumps({"AIF": json.loads(as_aif(texts, edges)), "OVA": {"nodes": [{"nodeID": 9}]}})


def as_ova2(texts, edges):
    plain = json.loads(as_aif(texts, edges))
    nodes = {
        node["nodeID"]: {
            "id": number,
            "x": 1,
            "scheme": "0",
            "type": node["type"],
            "text": node["text"],
        }
        for number, node in enumerate(plain["nodes"])
    }
    links = [{"from": nodes[edge["fromID"]], "to": nodes[edge["toID"]]} for edge in plain["edges"]]
    return json.dumps({"nodes": list(nodes.values()), "edges": links}, ensure_ascii=False, indent=1)


def as_arguebuf(texts, edges):
    nodes, links = {f"c{n}": {"atom": {"text": text}} for n, text in texts.items()}, {}
    for n, (u, v, s) in enumerate(edges):
        nodes[f"s{n}"] = {"scheme": {"support" if s > 0 else "attack": "DEFAULT"}}
        links |= {
            f"a{n}": {"source": f"c{u}", "target": f"s{n}"},
            f"b{n}": {"source": f"s{n}", "target": f"c{v}"},
        }
    return json.dumps({"nodes": nodes, "edges": links}, indent=1)


def as_pair_lines(texts, edges):
    labels = {1: "entailment", -1: "contradiction"}
    pairs = (
        {"sentence1": texts[u], "sentence2": texts[v], "gold_label": labels[s]} for u, v, s in edges
    )
    return "\n".join(map(json.dumps, pairs))


TREES = [as_nested_argdown, as_kialo, as_indented_kialo, as_pair_lines]
GRAPHS = [as_apx, as_tgf, as_brat, as_microtexts, as_argdown, as_aif, as_xaif, as_ova2, as_arguebuf]


@pytest.mark.parametrize("write", GRAPHS + TREES, ids=lambda write: write.__name__)
@pytest.mark.parametrize("seed", range(12))
def test_a_random_debate_reads_back_the_same_however_it_was_saved(file, write, seed):
    texts, edges = debate(seed, tree=write in TREES)
    graph = kg_rz.read(file(SAVED[seed % len(SAVED)](write(texts, edges)), "saved.txt"))
    text_of = dict(rows(graph.beliefs, "id", "text"))
    assert sorted(text_of.values()) == sorted(texts.values())
    found = [(text_of[u], text_of[v], sign, weight) for u, v, sign, weight in edges_of(graph)]
    assert sorted(found) == sorted((texts[u], texts[v], sign, 1) for u, v, sign in edges)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_framework_reads_back_from_p_af(file, seed):
    texts, edges = debate(seed, signs=[-1])
    text = "\n".join([f"p af {len(texts) + 2}", "# attacks", *(f"{u} {v}" for u, v, _ in edges)])
    graph = kg_rz.read(file(SAVED[seed](text)))
    assert len(graph.beliefs) == len(texts) + 2
    assert set(edges_of(graph)) == {(str(u), str(v), -1, 1) for u, v, _ in edges}


def test_one_argument_gives_the_same_confidences_in_four_formats(file):
    """a and b together support c. u undercuts that, and v rebuts c."""
    xml = "".join(f'<adu id="{name}"/>' for name in "abcuv") + "".join(
        f'<edge id="{name}" src="{source}" trg="{target}" type="{kind}"/>'
        for name, source, target, kind in map(
            str.split, ["e a c sup", "f b e add", "g u e und", "h v c reb"]
        )
    )
    contents = [
        aif("a>RA b>RA RA>c u>CA1 CA1>RA v>CA2 CA2>c"),
        f"<arggraph>{xml}</arggraph>",
        "(1) [a]\n(2) [b]\n----\n  <_ [u]\n(3) [c]\n  - [v]",
        "<it>\n  <_ [u]\n\n(1) [a]\n(2) [b]\n-- modus ponens --\n(3) [c]\n\n[v]\n  -> [c]",
    ]
    for content in contents:
        confidence = column(kg_rz.analyze(file(content)), "confidence")
        assert [confidence[name] for name in "abcuv"] == pytest.approx([0.2, 0.2, 0.23, 0.2, 0.2])


def test_bag_states_credibilities_and_weights_and_unknown_facts_are_reported(file):
    graph = kg_rz.read(file('arg(a, 0.7) arg("b, c").\n# note\natt(a, "b, c", 0.5)\npref(a,d).'))
    assert rows(graph.beliefs, "id", "credibility") == [("a", 0.7), ("b, c", None), ("d", None)]
    assert edges_of(graph) == [("a", "b, c", -1, 0.5), ("a", "d", 0, 1)]
    assert "no arg(): 'd'" in graph.notes[0] and "map={'pref': 'support'}" in graph.notes[1]


def test_kialo_links_questions_and_sources(file):
    graph = kg_rz.read(
        file(
            "Discussion Name:\nWhich?\n\n1. Question:\nWhich?\n\n"
            "  1.1. Thesis:\n  Close it. [1]\n\n"
            "    1.1.1. Pro:\n    A [survey](https://example.org/a_\\(b\\)) says:\n    1. quiet\n\n"
            "    1.1.2. Con:\n    -> See discussion #123: Centres need traffic\n\n"
            "  1.2. Thesis:\n  Slow it.\n\n    1.2.1. Con:\n    -> See 1.1.1.\n\n"
            "Sources:\n[1] https://example.org/report\n1. A quoted list\n"
        )
    )
    assert rows(graph.beliefs, "id", "text", "links") == [
        ("1.", "Which?", None),
        ("1.1.", "Close it.", ["https://example.org/report"]),
        ("1.1.1.", "A survey says: 1. quiet", ["https://example.org/a_(b)"]),
        ("1.1.2.", "Centres need traffic", None),
        ("1.2.", "Slow it.", None),
    ]
    assert [edge[:3] for edge in edges_of(graph)] == [
        ("1.1.", "1.", 0),
        ("1.1.1.", "1.1.", 1),
        ("1.1.1.", "1.2.", -1),
        ("1.1.2.", "1.1.", -1),
        ("1.2.", "1.", 0),
    ]


@pytest.mark.parametrize(
    ("source", "edges"),
    [
        ("[a]\n  >< [b]", "a-b b-a"),
        ("[a]\n  -> [b]", "a-b"),
        ("===\nmodel:\n  mode: strict\n===\n\n[a]\n  -> [b]\n  - <c>", "a-b b-a c-a"),
        ("[a]\n  - <b>\n    <_ [c]", "b-a c+a"),
        ("<a>\n  <_ [b]", "b-a"),
        ("[a]\n// - [x]\n  /* + [y]\n\n  */\n  + [b] <!-- c -->\n\t- [c]", "b+a c-b"),
        ("<r>\n  +> [z]\n\n(1) [a]\n----\n(2) [b]", "a+b b+z"),
        ("<r>\n  - [z]\n\n(1) [a]\n----\n(2) [b]", "a+b z-b"),
        ("(1) [a]\n----\n(2) [b]\n(3) [c]\n----\n(4) [d]", "a+b b+d c+d"),
        (
            "(1) [a]\n(2) [b]\n-- {uses: [1]} --\n(3) [c]\n--\nr\n{uses: [2,\n3]}\n--\n(4) [d]",
            "a+c b+d c+d",
        ),
        ("# Title\n\n* [a]\n    + [b]\n* <a>: not the statement\n    -> [a]", "<a>-a b+a"),
    ],
)
def test_argdown_relations(file, source, edges):
    found = edges_of(kg_rz.read(file(source, "map.txt")))
    assert " ".join(f"{u}{'+' if sign > 0 else '-'}{v}" for u, v, sign, _ in found) == edges


def test_argdown_text_loses_its_marks_and_keeps_its_data(file):
    source = (
        "[a]: **Rain** .->. a_b, see @[b] and [this](https://x.org//y) \\* #wet {credibility: 0.8}"
    )
    (belief,) = kg_rz.read(file(source, "map")).beliefs.itertuples()
    assert (belief.text, belief.credibility) == ("Rain → a_b, see b and this *", 0.8)
    assert (belief.tags, belief.links) == (["wet"], ["https://x.org//y"])


def test_aif_keeps_who_said_it(file, kb, cli):
    kb.load(file(aif("L1>YA1 YA1>a L2>YA2 YA2>b a>CA CA>b", L1="Chair : yes", L2="Guest: no")))
    assert rows(kb.query("MATCH (b:Belief {graph: $graph}) RETURN b.id, b.speaker")) == [
        ("a", "Chair"),
        ("b", "Guest"),
    ]
    listed = json.loads(cli("beliefs", "--where", "speaker=chair", "--json").stdout)
    assert [belief["id"] for belief in listed] == ["a"]


def test_a_zone_is_shown_by_the_leaders_of_its_two_sides(file, kb, cli):
    kb.load(file("arg(a,1) arg(b,0.9) arg(c) sup(c,a) att(b,a)"))
    assert cli("zones").stdout.split()[-2:] == ["a", "b"] and kb.beliefs(side=1)["id"].tolist() == [
        "b"
    ]


def test_claims_with_evidence(file):
    lines = [
        {
            "claim_id": 1,
            "claim": "One",
            "evidences": [{"evidence_id": "E:1", "evidence": "Said", "evidence_label": "REFUTES"}],
        },
        {
            "id": 7,
            "claim": "Two",
            "evidence": {"7": [{"label": "SUPPORT", "sentences": [2]}]},
            "cited_doc_ids": [7, 8],
        },
        {
            "id": 9,
            "claim": "Three",
            "label": "SUPPORTS",
            "evidence": [[[1, 2, "A", 0], [1, 3, "B", 4]]],
        },
        {"doc_id": 7, "title": "A study", "abstract": ["It is.", "So."]},
    ]
    graph = kg_rz.read(file("\n".join(map(json.dumps, lines))))
    assert edges_of(graph) == [
        ("A:0", "9", 1, 0.5),
        ("B:4", "9", 1, 0.5),
        ("E:1", "1", -1, 1),
        ("doc:7", "7", 1, 1),
        ("doc:8", "7", 0, 1),
    ]
    assert ("doc:7", "A study", "evidence") in rows(graph.beliefs, "id", "text", "kind")


def test_sentence_pairs_share_their_sentences_and_numbers_are_not_guessed(file):
    table = file(
        "premise,hypothesis,label,speaker1,speaker2\n"
        "It rains,It is wet,0,A,B\nIt is dry,It is wet,2,C,B\n"
    )
    graph = kg_rz.read(table)
    assert rows(graph.beliefs, "text", "speaker") == [
        ("It is dry", "C"),
        ("It is wet", "B"),
        ("It rains", "A"),
    ]
    assert set(graph.edges["sign"]) == {0} and "map={'0': 'support'}" in graph.notes[0]
    assert kg_rz.read(table, map={0: "support", 2: "attack"}).edges["sign"].tolist() == [1, -1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("arg(a).\narg(b).\natt(a,", "line 3: expected a fact"),
        ("arg(a, 1.5).", "line 1: the credibility 1.5"),
        ("arg(a).\natt(a, a, much).", "line 2: expected a weight"),
        ("p af 2\n1 2\n2 3", "line 3: expected an attack as two numbers from 1 to 2"),
        ("p af 2\n1 2\n2", "line 3: expected an attack"),
        ("p af 99999999999", "line 1: expected `p af N`"),
        ("a\nb\n#\na b\nb", "line 5: expected an edge"),
        ("a\nb\n#\na b\nb c", "line 5: this relation names 'c'"),
        ("T1\tClaim 0 5\tIt is\nR1\tSupport Arg1:T1 Ar", "line 2: expected a line like"),
        ("T1\tClaim 0 5\tIt is\nR1\tSupport Arg1:T1 Arg2:T2", "line 2: this relation names 'T2'"),
        ("T1\tClaim 0 25\tIt is", "line 1: the text is shorter than its span"),
        ('<arggraph>\n<adu id="a"/>\n<edge id', "line 3, column 1: the XML ends where </arggraph>"),
        (
            '<arggraph>\n<edge id="e" src="a" trg="b" type="sup"/></arggraph>',
            "line 2: this edge names",
        ),
        ("Discussion Title: T\n\n1. Yes\n1.1.1. Pro: So", "line 4: expected the claim 1.1."),
        ("Discussion Title: T\n\n1. Yes\n1.1. Pro: -> See 1.7.", "line 4: this links to 1.7."),
        ("Discussion Title: T\n\n1. Yes\n1.1. Pro:", "line 4: expected the claim's text"),
        ("Discussion Title: T\n\n1. Yes\n1.1. Pro: So\n1.1.1. Co", "line 5: expected `Pro:`"),
        ("[a]: Yes\n\n(1) One\n---\nrule\n---\n(2) Two", "line 5: .*expected `--` to close"),
        ("[a]: Yes\n\n(1) One\n(2) Two", "line 4: .*expected `----` and a conclusion"),
        ("[a]: Yes\n\n(1) One\n----", "line 4: .*expected a conclusion"),
        ("[a]: Yes\n\n  + No", "line 3: .*expected a statement right above"),
        ("[a]: Yes\n+ No", "line 2: .*expected a relation to be indented"),
        ("[a]: Yes\n[b]: No", "line 2: .*expected an empty line"),
        ("[a]: Yes\n  + [b] No", "line 2: .*expected a colon"),
        ("[a]: Yes\n  + [Unfini", "line 2: .*get the whole file"),
        ("[a]: Yes\n\n/* note", r"line 3: expected \*/"),
        ('{"id": 1, "claim": "A"}\n{"id": 2, "claim": "B', "line 2, column .*cut short"),
        ('{"id": 1, "claim": "A"}\n\n{"id": 2}', 'line 3: there is no "claim"'),
        (
            '{"nodes": {"a": {"atom": {}}}, "edges": {"e": {"source": "a"}}}',
            'edges.e: there is no "target"',
        ),
        (
            "# made by hand\np aba 8\na 1\nc 1 6",
            "assumption-based argumentation .* as apx",
        ),
        ("digraph { a -> b }", "a Graphviz drawing"),
        ("<?xml version='1.0'?><feed><a/></feed>", "XML with the root <feed>"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(file, content, message):
    with pytest.raises(InputError, match=f"it.txt.*{message}"):
        kg_rz.read(file(content, "it.txt"))


@pytest.mark.parametrize(
    "prose",
    [
        "We saw it, said so at the time, 12, and then went home",
        "Dear all\nthe meeting is on Monday.\nPlease come.",
    ],
)
def test_prose_is_never_taken_for_edges(file, prose):
    assert kg_rz.read(file(prose, "it.txt")).origin.format == "sentences"
    with pytest.raises(InputError, match="plain text, which kg-rz does not read"):
        kg_rz.read(file(prose, "it.dat"))


@pytest.mark.parametrize("write", [as_argdown, as_kialo])
def test_a_text_that_breaks_off_within_a_sentence_is_reported(file, write):
    text = write(
        {n: f"Claim number {n} holds." for n in range(1, 6)},
        [(n, 1, 1) for n in range(2, 6)] * (write is as_kialo),
    )
    assert not kg_rz.read(file(text)).notes
    assert "may have been cut short" in kg_rz.read(file(text[:-3])).notes[0]


def test_xml_never_opens_another_file(file):
    secret = file("a secret", "secret.txt")
    body = '<arggraph><edu id="e">&x;</edu></arggraph>'
    definitions = file(f'<!ENTITY x "{secret.read_text()}">', "it.dtd")
    for prolog in (f'[<!ENTITY x SYSTEM "{secret.as_uri()}">]', f'SYSTEM "{definitions.as_uri()}"'):
        with pytest.raises(InputError, match="does not expand entities"):
            kg_rz.read(file(f"<!DOCTYPE arggraph {prolog}>{body}", "it.xml"))
    plain = kg_rz.read(
        file('<!DOCTYPE arggraph SYSTEM "gone.dtd"><arggraph><adu id="a"/></arggraph>')
    )
    assert len(plain.beliefs) == 1


def test_xml_is_read_in_the_code_page_that_it_declares(file):
    text = as_microtexts({1: "дождь"}, []).replace("UTF-8", "windows-1251")
    assert kg_rz.read(file(text.encode("cp1251"))).beliefs["text"].tolist() == ["дождь"]


def test_the_json_export_of_argdown_is_read_with_its_arguments(file):
    def statement(text):
        return {"members": [{"text": text, "startLine": 1}]}

    steps = [{"title": "wet"}, {"title": "rain", "inference": {"inferenceRules": ["abduction"]}}]
    attack = {"from": "sun", "to": "rain", "relationType": "attack"}
    export = {
        "statements": {title: statement(f"It is {title}.") for title in ("wet", "rain", "sun")},
        "arguments": {"why": {"pcs": steps}},
        "relations": [attack | dict.fromkeys(["fromType", "toType"], "equivalence-class")],
    }
    graph = kg_rz.read(file(json.dumps(export), "map.json"))
    assert graph.origin.format == "argdown-json"
    assert ("sun", "rain", -1, 1.0) in edges_of(graph)
    assert graph.edges["source"].eq("wet").any()
