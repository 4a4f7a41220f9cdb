"""Joins the spellings of a predicate, and finds the predicates that a user's rule names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import pandas as pd

from kg_rz.graph.predicate_rules import EVERY, PredicateRules
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import short
from kg_rz.graph.values import subjects
from kg_rz.graph.values.text import predicate_key

_REMARK = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


class Predicates:
    """The predicates of a graph. `Built` and `built` are one, which goes by its usual spelling.

    `spelled` has the predicate of each claim. `equivalents` are pairs of names for one predicate,
    and `unused` are further predicates; neither need have a claim.
    """

    def __init__(
        self,
        spelled: "pd.Series[str]",
        rules: Rules,
        equivalents: Sequence[tuple[str, str]] = (),
        unused: Iterable[str] = (),
    ) -> None:
        counts = (
            dict.fromkeys([*chain(*equivalents), *unused], 0) | spelled.value_counts().to_dict()
        )
        in_rules = {*rules.single_valued, *rules.predicates}
        ranked = sorted(
            counts.items(),
            key=lambda c: (c[0] not in in_rules, -c[1], not str(c[0]).islower(), c[0]),
        )
        renamed = {
            predicate_key(other): predicate_key(name)
            for name, settings in rules.predicates.items()
            for other in settings.get("names", ())
        }
        if equivalents and not rules.exact:
            keys = ([renamed.get(k, k) for k in map(predicate_key, pair)] for pair in equivalents)
            one = subjects.joined((first, second) for first, second in keys)
            renamed = one | {key: one.get(other, other) for key, other in renamed.items()}
        self._by_key: dict[str, list[str]] = defaultdict(list)
        groups: dict[str, str] = {}
        #: For each spelling, the one that its predicate goes by.
        self.usual: dict[str, str] = {}
        for name in (str(name) for name, _ in ranked):
            key = predicate_key(name)
            self.usual[name] = groups.setdefault(
                renamed.get(key, name if rules.exact else key), name
            )
            for known in {key, renamed.get(key, key), predicate_key(short(name))}:
                self._by_key[known].append(name)
        self.all = list(groups.values())
        self._settings: dict[str, dict[str, Any]] = defaultdict(dict)
        for name in sorted(rules.predicates, key=lambda name: name != EVERY):
            for predicate in self.named(name):
                self._settings[predicate] |= rules.predicates[name]

    def named(self, name: str) -> list[str]:
        """The predicates that a name from the user refers to. `*` refers to all."""
        if name == EVERY:
            return self.all
        found = (
            named(name, list(self.usual))
            or self._by_key.get(predicate_key(name))
            # The heading `Length (km)` of a wide table gives the predicate `Length`.
            or self._by_key.get(predicate_key(_REMARK.sub("", name)), [])
        )
        return list(dict.fromkeys(self.usual[spelling] for spelling in found))

    def rules(self, predicate: str) -> PredicateRules:
        """What the rules file sets for a predicate. Its own settings override those of `*`."""
        return PredicateRules(**self._settings.get(predicate, {}))


def named(name: str, terms: list[str]) -> list[str]:
    """The terms that a name from the user refers to.

    An exact match wins. Otherwise it is compared with the last part of each term, ignoring case, so
    `birthdate` finds `http://dbpedia.org/ontology/birthDate`.
    """
    if (name := name.removeprefix("<").removesuffix(">")) in terms:
        return [name]
    ending = name.casefold() if "://" in name else name.casefold().rpartition(":")[2]
    return [
        term
        for term in terms
        if ending in (term.casefold(), short(term).casefold().rpartition(":")[2])
    ]
