"""The main command's help, which lists the commands by task."""

from collections.abc import Mapping
from typing import Any

import click


class ByTask(click.Group):
    """A group of commands, each of which stands under the title of one task."""

    def __init__(self, *, tasks: Mapping[str, str], **group: Any) -> None:
        """`tasks` has the names of the commands, with blanks between them, under each title."""
        super().__init__(**group)
        self._tasks = {title: names.split() for title, names in tasks.items()}

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        longest = max(map(len, self.commands))
        for title, names in self._tasks.items():
            with formatter.section(title):
                summaries = (self.commands[name].get_short_help_str(200) for name in names)
                padded = (name.ljust(longest) for name in names)
                formatter.write_dl(list(zip(padded, summaries, strict=True)))
