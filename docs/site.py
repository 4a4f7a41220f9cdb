"""Hooks for `make docs`. The README is the first page, and its table of pages is the menu."""

import re
from importlib import import_module
from pathlib import Path

import griffe
from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
API = "reference/python.md"


def on_config(config):
    table = (ROOT / "README.md").read_text("utf-8").partition("## Documentation")[2]
    config.nav = [{"Start": "index.md"}]
    for section, title, path in re.findall(
        r"^\| (?:\*\*(.*)\*\*|\[(.*?)\]\(docs/(.*?)\))", table, re.M
    ):
        if section:
            config.nav.append({section: (pages := [])})
        else:
            pages.append({title: path})
        if path == "reference/commands.md":
            pages.append({"Python API": API})


def on_files(files, config):
    readme = (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    files.append(File.generated(config, API, content=_api()))


def on_page_markdown(markdown, **_page):
    return markdown.replace("../README.md", "index.md")


def _api():
    package = import_module("kg_rz")
    names = sorted(package.__all__, key=lambda name: (name.endswith("Error"), name[0].isupper()))
    homes = {name: getattr(package, name).__module__ for name in names}
    # In the checkout, `importers` stands beside the package.
    entries = (
        f"::: {home}.{name}".replace("kg_rz.importers", "importers") for name, home in homes.items()
    )
    return "\n\n".join(["# Python API", "Import each of these names from `kg_rz`.", *entries])


class RunnableExamples(griffe.Extension):
    """griffe formats doctests only under the title `Examples`."""

    def on_instance(self, *, obj, **_loading):
        if obj.docstring:
            obj.docstring.value = re.sub("^Example:$", "Examples:", obj.docstring.value, flags=re.M)
