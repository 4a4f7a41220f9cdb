"""Names an option or a command in a message, as the front that the user is on spells it.

A *front* is one way to use kg-rz: Python, the command line or HTTP. The same advice reads
differently on each:

>>> option(skip_bad=True)
'`skip_bad=True`'
>>> with speaking(COMMAND_LINE):
...     option(skip_bad=True), command("run", theta="q0.75")
('--skip-bad', '`kg-rz run --theta q0.75`')

Messages call these functions when they are made, and never hold a `--flag` of their own.
"""

import json
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ClassVar


class Front:
    """Spells options and commands for Python, the default front. Subclasses do the others."""

    #: The options that this front does not spell in the regular way.
    special: ClassVar[dict[str, str]] = {
        "overwrite": "a `confirm` that returns True",
        "defaults": "`settings=Settings()`",
        "param": "a keyword argument",
        "json": "`notes`",
    }

    def name(self, option: str) -> str:
        """An option by itself."""
        return self.special.get(option, f"`{option}`")

    def given(self, values: Mapping[str, Any]) -> str:
        """Options with their values, ready to be copied."""
        return f"`{_keywords(values)}`"

    def command(self, name: str, values: Mapping[str, Any]) -> str:
        """A command, with some options."""
        return f"`{'kg_rz' if name == 'formats' else 'kb'}.{name}({_keywords(values)})`"


class CommandLine(Front):
    """Spells options as flags. A command on one belief also names the `graph` that it is in."""

    special: ClassVar = {
        "overwrite": "--yes",
        "param": "--param NAME=VALUE",
        "reading": "--as",
        "id": "ID",
        "beliefs": "ID=STRENGTH",
    }

    def __init__(self, graph: str = "default") -> None:
        self._where = {} if graph == "default" else {"graph": graph}

    def name(self, option: str) -> str:
        return self.special.get(option, flag(option))

    def given(self, values: Mapping[str, Any]) -> str:
        words = []
        for option, value in values.items():
            if value is False:
                words.append(flag(f"no_{option}"))
                continue
            for one in _texts(value):
                arguments = () if one is True else one if isinstance(one, tuple) else (one,)
                words += [self.name(option), *map(_word, arguments)]
        return " ".join(words)

    def command(self, name: str, values: Mapping[str, Any]) -> str:
        options = {option: value for option, value in values.items() if option != "id"}
        words = [self.given(options)]
        if belief := values.get("id"):
            given = self.given(options | self._where)
            words = [given, "--", _word(belief)] if belief[0] == "-" else [_word(belief), given]
        return f"`{' '.join(filter(None, ['kg-rz', name, *words]))}`"


class _Http(Front):
    special: ClassVar = {"overwrite": "`yes=true`", "param": "`parameters`", "json": "`notes`"}
    #: The routes that are not named like their command.
    _ROUTES: ClassVar = {"load": "upload"}

    def given(self, values: Mapping[str, Any]) -> str:
        return " and ".join(
            f"`{option}={one if isinstance(one, str) else json.dumps(one)}`"
            for option, value in values.items()
            for one in _texts(value)
        )

    def command(self, name: str, values: Mapping[str, Any]) -> str:
        if name == "formats":  # it has no route
            return COMMAND_LINE.command(name, values)
        return f"`/{self._ROUTES.get(name, name)}`" + f" with {self.given(values)}" * bool(values)


class JsonLines(Front):
    """Spells options as the keys of a file of changes, and commands as the enclosing front does."""

    def __init__(self) -> None:
        self._outside = _front.get()

    def name(self, option: str) -> str:
        return json.dumps(option)

    def given(self, values: Mapping[str, Any]) -> str:
        return json.dumps(values, ensure_ascii=False)[1:-1]

    def command(self, name: str, values: Mapping[str, Any]) -> str:
        return self._outside.command(name, values)


PYTHON, COMMAND_LINE, HTTP = Front(), CommandLine(), _Http()
_front: ContextVar[Front] = ContextVar("front", default=PYTHON)


@contextmanager
def speaking(front: Front) -> Iterator[None]:
    """Inside this block, messages are spelled for `front`."""
    token = _front.set(front)
    try:
        yield
    finally:
        _front.reset(token)


def option(name: str = "", /, **values: Any) -> str:
    """Spell one option, given its Python `name`; or several options with their `values`.

    A value that is a list or a mapping repeats the option. A tuple gives it two arguments.
    """
    return _front.get().name(name) if name else _front.get().given(values)


def command(name: str, /, **values: Any) -> str:
    """Spell a command for the current front, with the options in `values`."""
    return _front.get().command(name, values)


def flag(name: str) -> str:
    """The command line's option for a Python name: `--tau-keep` for `tau_keep`."""
    return "--" + name.replace("_", "-")


def _word(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else shlex.quote(str(value))


def _keywords(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _texts(value: Any) -> list[Any]:
    """The value for each time that an option is given, where a pair is written as `A=B`."""
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    return value if isinstance(value, list) else [value]
