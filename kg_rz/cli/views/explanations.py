"""How an explanation and an inference look to a person."""

import shlex
from typing import TYPE_CHECKING, Any

from kg_rz.cli.terminal import hint, print_table, say
from kg_rz.cli.views import lists
from kg_rz.common.wording import counted, some
from kg_rz.graph.statements import short

if TYPE_CHECKING:
    import pandas as pd

    from kg_rz.analysis.explain.explanation import Explanation
    from kg_rz.analysis.infer import Inference

_TITLES = {
    "follows": "Follows",
    "ruled_out": "Ruled out",
    "plausible": "Plausible: on the same side, but not entailed",
    "implausible": "Implausible: on the other side, but not ruled out",
}
_LONGEST_CHAIN = 9


def explanation(found: "Explanation", graph: str, most: int | None, searched: bool) -> None:
    say(lists.name_of(vars(found)), bold=True)
    disputed = f" and a dispute of {found.dispute:.2f}" * bool(found.dispute)
    say(f"It is {found.status}, with a confidence of {found.confidence:.3f}{disputed}.")
    for reason in found.reasons:
        say(reason)

    if len(found.spellings) > 1:
        lists.heading("As the sources wrote it")
        _spellings(found.spellings, most)

    if found.testimony["id"].nunique() > 1 or (found.testimony["weight"] != 1).any():
        lists.heading("Who says what")
        _testimony(found, most)

    if len(found.proposed):
        lists.heading("Proposed by a model")
        proposals = found.proposed[:most].to_dict("records")
        print_table(
            ["from", "type", "reason", "score"],
            [[lists.name_of(row), row["type"], row["reason"], row["score"]] for row in proposals],
        )

    lists.heading("The sum")
    rows = found.contributions.to_dict("records")
    lines: list[list[Any]] = [[_prior(found), None, found.prior_share]]
    lines += [[lists.name_of(row), row["confidence"], row["amount"]] for row in rows[:most]]
    if rest := rows[len(lines) - 1 :]:
        lines.append([counted(len(rest), "more belief"), None, sum(row["amount"] for row in rest)])
    if found.clipped:
        bound = (
            f"clipped at {found.confidence:g}"
            if found.authority is None
            else "fixed by its authority"
        )
        lines.append([bound, None, found.clipped])
    print_table(["from", "confidence", "amount"], [*lines, ["total", None, found.confidence]])
    if found.apportioning and rows:
        say(found.apportioning)

    lists.heading("Deep causes: how it moves with each credibility")
    causes = found.causes.to_dict("records")
    if causes:
        lines = [
            [
                lists.name_of(row) + f" ({row['kind']})" * (row["kind"] != "belief"),
                row["credibility"],
                row["sensitivity"],
                _cut([f"{name} >" for name in row["path"]]).removesuffix(" >"),
            ]
            for row in causes
        ]
        print_table(["cause", "credibility", "sensitivity", "strongest path"], lines)
        if scaling := [row["id"] for row in causes if row["rescaling"]]:
            say(
                f"A change of {some(scaling)} also moves the highest credibility, which divides "
                "all."
            )
    else:
        say(
            "It is clipped, so no small change moves it."
            if found.clipped
            else "None has a say in it."
        )

    if searched:
        lists.heading("What would turn the verdict")
        for turn in found.turns:
            say(f"{turn['summary']} makes it {turn['status']}, at {turn['confidence']:.3f}:")
            say(f"  {_command(turn['change'], graph)}")
        if not found.turns:
            say(
                "No single change of a credibility, and no removal of an edge, was found that does."
            )


def inference(found: "Inference") -> None:
    zones = ", ".join(map(str, found.zones))
    where = f"zone {zones}" if len(found.zones) == 1 else f"the zones {zones}"
    premises = some(found.premises["id"], 5)
    if found.obstacle and found.outcome == "unbalanced":
        say(
            f"{premises} are in {where}, which cannot be fused. Together they hold this "
            "unbalanced cycle:"
        )
        say(f"  {_chain(found.obstacle)}")
        return
    if found.obstacle:
        clash = (
            "cannot hold together" if found.obstacle["contradictory"] else "pull against each other"
        )
        say(f"{premises} are on opposite sides of {where}, so nothing is derived. They {clash}:")
        say(f"  {_chain(found.obstacle)}")
        return
    fused = ", which are balanced together" if len(found.zones) > 1 else ""
    say(f"Assuming {premises}, in {where}{fused}.")
    for name, title in _TITLES.items():
        if rows := getattr(found, name).to_dict("records"):
            lists.heading(title)
            print_table(
                ["belief", "status", "chain"],
                [[lists.name_of(r), r["status"], _chain(r)] for r in rows],
            )
            if found.counts[name] > len(rows):
                hint(
                    f"These are the first {len(rows):,} of {found.counts[name]:,}. --limit 0 "
                    "prints all."
                )
    if not any(found.counts.values()):
        say("Nothing else follows, and nothing is ruled out.")


def _spellings(rows: "pd.DataFrame", most: int | None) -> None:
    names = [*["subject"] * (rows["subject"].nunique() > 1), "object", "sources", "relation", "id"]
    shown = rows.assign(sources=rows["sources"].map(lists.few))[names]
    lists.table(shown[:most].rename(columns={"object": "value"}))
    if most and len(rows) > most:
        hint(f"These are the first {most:,} of {len(rows):,}. --limit 0 prints all.")


def _testimony(found: "Explanation", most: int | None) -> None:
    """The sources of each value. If there are many, each value shows its weightiest."""
    rows, by_value = found.testimony, found.testimony.groupby("id", sort=False)
    shown = by_value.head(max(3, most // by_value.ngroups) if most else len(rows))
    value = shown["object"].map(short).where(~shown["id"].duplicated())
    lists.table(
        shown.assign(value=value).rename(columns={"weight": "vote"})[
            ["value", "source", "credibility", "vote", "why"]
        ]
    )
    if len(shown) < len(rows):
        hint(f"These are {len(shown):,} of {len(rows):,}. --limit 0 prints all.")
    if found.swing:
        say(
            f"The vote would turn if {counted(len(found.swing), 'source')} changed sides: "
            f"{some(found.swing, 5)}."
        )


def _prior(found: "Explanation") -> str:
    if found.credibility is None:
        return "its prior, with no credibility"
    by = f", asserted by {some(found.sources)}" if found.sources else ""
    return f"its prior, with a credibility of {found.credibility:.3g}{by}"


def _command(change: dict[str, Any], graph: str) -> str:
    words = ["kg-rz", change["op"]]
    for name, value in change.items():
        if name not in ("op", "id"):
            words += [f"--{name}", *(value if isinstance(value, list) else [str(value)])]
    words += ["--graph", graph] * (graph != "default")
    if name := change.get("id", ""):
        words[2:] = [*words[2:], "--", name] if name.startswith("-") else [name, *words[2:]]
    return shlex.join(words)


def _chain(row: dict[Any, Any]) -> str:
    steps = zip(row["steps"], row["chain"][1:], strict=True)
    first, *rest = (f"{step} {name}" for step, name in steps)
    return _cut([f"{row['chain'][0]} {first},", *(f"which {step}," for step in rest)]).removesuffix(
        ","
    )


def _cut(steps: list[str]) -> str:
    if len(steps) > _LONGEST_CHAIN:
        steps = [*steps[:4], f"({len(steps) - 8:,} more steps)", *steps[-4:]]
    return " ".join(steps)
