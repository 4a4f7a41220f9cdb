"""Text files with a sentence on each line, and Markdown lists."""

import gzip
import unicodedata

import pytest

import kg_rz

NOTES = """---
title: Notes
---
# Ann

Known so far:

- [x] Ann lives in **Oslo**,
  near [the harbour](https://example.org).
- Ann likes tea
  - She takes it with `milk`.

```
not a sentence
```

| a | b |
|---|---|
| c | d |

1. Bob is 42.
2. Ann likes tea
"""


def texts(path, **options):
    graph = kg_rz.read(path, **options)
    assert graph.origin.format == "sentences" and graph.edges.empty
    return graph.beliefs["text"].tolist()


@pytest.mark.parametrize(
    "lines",
    [
        ["Ann lives in Oslo.", "Ann likes tea.", "It costs $1,200, she says."],
        ["Ann lives in Oslo", "Bob works at the mill", "Ann likes tea"],
        ["Ann likes tea.", "Bob likes rum."],
        ["Yes, it rains.", "No, it snows."],
        ['He said "stop."', "Zoë läuft gern."],
        ["今天下雨。", "今天不下雨。"],
        ["The only sentence is this one."],
    ],
)
@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.txt", lambda text: text.encode()),
        ("A.TXT", lambda text: text.replace("\n", "\r\n\r\n").encode("utf-16")),
        ("notes", lambda text: text.encode("utf-8-sig")),
        ("a.txt", lambda text: unicodedata.normalize("NFD", text).encode()),
        ("a.md", lambda text: f"# A\n\n- {text}".replace(" ", "\xa0").encode()),
        ("a.txt.gz", lambda text: gzip.compress(text.encode())),
        ("a.md", lambda text: "".join(f"* {line}\n" for line in text.split("\n")).encode()),
        ("a.txt", lambda text: "".join(f"• {line}\n" for line in text.split("\n")).encode()),
    ],
)
def test_each_line_is_a_belief_however_it_was_saved(file, lines, name, save):
    assert texts(file(save("\n".join(lines)), name)) == lines


def test_markdown_gives_its_items_without_markup_and_says_what_it_left(file):
    graph = kg_rz.read(file(NOTES, "notes.md"))
    assert graph.beliefs[["text", "section"]].to_numpy().tolist() == [
        ["Ann lives in Oslo, near the harbour.", "Known so far"],
        ["Ann likes tea", "Known so far"],
        ["She takes it with milk.", "Known so far"],
        ["Bob is 42.", "Known so far"],
    ]
    assert graph.notes == [
        "skipped 2 blocks of code or of a table, first at line 13.",
        "counted 1 repeated sentence only once.",
    ]


def test_a_table_with_one_column_of_text_and_a_list_that_resembles_argdown(file):
    assert texts(file('Text\nIt rains.\n"""No"", he said."\n')) == ["It rains.", '"No", he said.']
    assert texts(file("# Bob\n\n+ Bob sings\n  + He is a tenor\n", "a.md"))[1] == "He is a tenor"


def test_a_sentence_is_one_belief_in_every_file(file):
    pairs = file("sentence1,sentence2,label\nIt rains.,It is dry.,contradiction\n", "pairs.csv")
    graph = kg_rz.read(file("It  rains.\nIt is cold.\n", "a.txt"), pairs)
    assert sorted(graph.beliefs["text"]) == ["It is cold.", "It is dry.", "It rains."]


@pytest.mark.parametrize(
    "text",
    [
        "a b supports\nb c attacks\n",
        "1 2 -1\n2 3 1\n",
        "It rains,The street is wet,supports\nIt is hot,It rains,attacks\n",
        "It rains, The street is wet, supports\nIt is hot, It rains, attacks\n",
        "id,text\na,It rains on the street.\nb,The street is wet.\n",
        "id\ttext\na\tIt rains on the street.\n",
    ],
)
def test_a_table_in_a_text_file_stays_a_table(file, text):
    assert kg_rz.read(file(text, "a.txt")).origin.format == "table"


def test_the_format_can_be_named_and_a_file_with_no_sentence_is_refused(file):
    assert texts(file("rain falls\nsun shines\n", "a.csv"), format="sentences")[1] == "sun shines"
    with pytest.raises(kg_rz.InputError, match=r"a\.md: there is no sentence in this"):
        kg_rz.read(file("# Only a heading\n", "a.md"), format="sentences")
