"""Fuzzes the readers with atheris: `make fuzz`. Nothing but our own error may come out.

The seeds are the small files that the tests of the readers write. Arguments go to libFuzzer.
"""

import logging
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["kg_rz"], exclude=["kg_rz.core"]):
    import kg_rz
    from kg_rz.graph.rules import Rules
    from kg_rz.workflows.change import scripts
    from kg_rz.workflows.files import Upload

    FORMATS = kg_rz.formats()["name"].tolist()

FOLDER = Path("build", "fuzz")
READERS = "tables aif arguments knowledge_formats rules export changes"
LARGEST_SEED = 8000
#: The first byte of an input chooses one of these. Half of them let the content tell the format.
WAYS = [
    *({"format": name} for name in FORMATS),
    *[{}, {}, {"reading": "statements"}, {"reading": "nodes", "undirected": True}] * 7,
    "changes",
    "rules",
]
#: Strings and numbers; words; and lists, objects and elements with no other in them.
VALUES = [
    re.compile(pattern)
    for pattern in (rb'"[^"\n]*"|-?\d[\d.]*', rb"\w+", rb"\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*/>")
]
ODD = [
    *b'null true [] {} [[]] [null] [{}] {"id":{}} 0 -1 1e999 NaN "" "\\ud800" "\\u0000"'.split(),
    *(word.encode() for word in ("", "²", '"²"', "٣", "ß", "İ", "9" * 30, '"1e999"', "0000-00-00")),
]


def mutate(data, most, seed):
    """Changed bytes mostly break the syntax. A value in the place of another gets past it."""
    rng = random.Random(seed)
    values = list(rng.choice(VALUES).finditer(data, 1))
    if not values or rng.random() < 0.3:
        return atheris.Mutate(data, most)
    start, end = rng.choice(values).span()
    new = rng.choice(ODD) if rng.random() < 0.6 else rng.choice(values)[0]
    return (data[:start] + new + data[end:])[:most]


def attempt(data):
    way, content = WAYS[data[0] % len(WAYS)] if data else {}, data[1:]
    try:
        if way == "changes":
            scripts.read(content, None)
        elif way == "rules":
            (rules := FOLDER / "rules.yaml").write_bytes(content)
            Rules.of(rules=rules)
        else:
            kg_rz.read(Upload("fuzzed", content), **way).digest()
    except kg_rz.KgRzError:
        pass


def sow(seeds):
    seeds.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        tests = [next(Path("tests").rglob(f"test_{name}.py")) for name in READERS.split()]
        subprocess.run([sys.executable, "-m", "pytest", "-q", f"--basetemp={folder}", *tests])
        for number, path in enumerate(Path(folder).glob("test_*/**/*.*")):
            if path.is_file() and path.stat().st_size < LARGEST_SEED:
                way = {".yaml": "rules", ".jsonl": ("changes", {})[number % 2]}.get(path.suffix, {})
                (seeds / str(number)).write_bytes(bytes([WAYS.index(way)]) + path.read_bytes())


if __name__ == "__main__":
    logging.disable()
    if not (seeds := FOLDER / "seeds").exists():
        sow(seeds)
    options = [f"-artifact_prefix={FOLDER}/", "-timeout=10", f"-max_len={LARGEST_SEED}"]
    atheris.Setup(
        [sys.argv[0], str(seeds), *options, *sys.argv[1:]], attempt, custom_mutator=mutate
    )
    atheris.Fuzz()
