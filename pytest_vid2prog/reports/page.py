"""report.html: one page, with nothing to fetch."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from pytest_vid2prog.reports.bugs import bugs_html
from pytest_vid2prog.reports.summary import Rate, Summary
from pytest_vid2prog.reports.terminal import outcome_list
from vid2prog.files import printable
from vid2prog.page.markup import Html, document, tag
from vid2prog.program.blocks import TABLE
from vid2prog.rates import wilson


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    def cell(value: object) -> Html:
        return tag("td", f"{value:,}", class_="number") if isinstance(value, int) else tag("td", value)

    body = [list(row) for row in rows]
    numeric = [isinstance(value, int) for value in body[0]] if body else [False] * len(header)
    head = (tag("th", text, class_="number" * right) for text, right in zip(header, numeric, strict=True))
    return tag("div", tag("table", tag("tr", *head), *(tag("tr", *map(cell, row)) for row in body)), class_="wide")


def _card(rate: Rate) -> Html:
    low, high = wilson(rate.hits, rate.total)
    is_bad = rate.hits > 0 and rate.name.startswith(("false", "wrong", "changed"))
    figure = tag("b", f"{rate.hits:,} / {rate.total:,}")
    interval = tag("small", f"{rate.hits / rate.total:.1%}, 95% interval {low:.1%} to {high:.1%}")
    return tag("div", tag("span", rate.name), figure, interval, class_="card bad" if is_bad else "card")


def _families(summary: Summary) -> Html:
    labels, verdicts = ("different", "equivalent", "unlabelled"), ("different", "equivalent", "unknown")
    rows = [
        [
            family,
            counts.total(),
            *(sum(n for key, n in counts.items() if key[0] == label) for label in labels),
            *(sum(n for key, n in counts.items() if key[1] == verdict) for verdict in verdicts),
        ]
        for family, counts in summary.families.items()
    ]
    return _table(
        ["Family", "Pairs", "With a witness", "Equivalent", "Unlabelled", "Refuted", "Accepted", "Unknown"], rows
    )


def _blocks(summary: Summary) -> Iterator[Html]:
    reached, levels = summary.blocks, ("seen", "edited", "ran")
    legend = ("edited, and the edit was seen", "edited", "only present", "absent")
    yield tag(
        "p", *(tag("span", text, class_=f"chip {level}") for text, level in zip(legend, (*levels, ""), strict=True))
    )
    for category, opcodes in groupby(sorted(TABLE), lambda opcode: opcode.partition("_")[0]):
        chips = []
        for opcode in opcodes:
            counts = reached.get(opcode)
            level = next(name for name in levels if counts[name]) if counts else ""
            hint = ", ".join(f"{name} {counts[name]}" for name in reversed(levels)) if counts else "in no case"
            chips.append(tag("span", opcode.partition("_")[2], class_=f"chip {level}", title=hint))
        yield tag("p", tag("b", category), *chips, class_="blocks")


def html_page(summary: Summary) -> str:
    status = "passed" if summary.passed else "failed"
    stopped = "" if summary.complete else ", stopped early"
    body = [
        tag("h1", "vid2prog ", tag("span", status, class_=status)),
        tag("p", f"{printable(summary.heading)}, {summary.seconds:.0f} s{stopped}", class_="heading"),
        *(tag("p", printable(problem), class_="problem") for problem in summary.problems),
        *(tag("p", printable(remark)) for remark in summary.remarks),
        tag("div", *map(_card, summary.rates), class_="cards"),
    ]
    if bugs := summary.bugs:
        rows = ([tag("a", f"Bug {n}", href=f"#bug-{n}"), each.cause or each.headline, cases] for n, each, cases in bugs)
        body += [tag("h2", "Bugs"), tag("p", summary.bug_line), _table(["Bug", "Cause", "Cases"], rows)]
        body += bugs_html(bugs, summary.folder)
    if known := [[printable(name), state, cases] for name, state, cases in summary.known]:
        body += [tag("h2", "Known bugs"), _table(["Bug", "State", "Cases"], known)]
    outcomes = ([name, counts.total(), outcome_list(counts)] for name, counts in summary.outcomes.items())
    body += [tag("h2", "Properties"), _table(["Property", "Cases", "Outcomes"], outcomes)]
    if summary.families:
        body += [tag("h2", "Coverage by family"), _families(summary)]
    body += [tag("h2", "Coverage by block"), *_blocks(summary)]
    if notes := summary.result.notes:
        body += [tag("h2", "Notes"), *(tag("pre", "\n".join(map(printable, note.splitlines()))) for note in notes)]
    return document(f"vid2prog: {status}", body)
