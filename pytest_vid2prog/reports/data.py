"""report.json."""

import json

from pytest_vid2prog.reports.extent import compared_fields
from pytest_vid2prog.reports.learnt import learnt
from pytest_vid2prog.reports.summary import Summary
from vid2prog.rates import wilson

REPORT_VERSION = 1


def report_json(summary: Summary) -> str:
    settings = summary.settings
    report = {
        "version": REPORT_VERSION,
        "passed": summary.passed,
        "complete": summary.complete,
        "problems": summary.problems,
        "remarks": summary.remarks,
        "fields": compared_fields(summary.result.counts),
        "lacks": sorted(summary.lacks),
        "subjects": {role: settings.subjects.get(role) for role in settings.roles},
        "profile": settings.profile,
        "budget": settings.budget or None,
        "seed": settings.seed,
        "engine": settings.engine,
        "seconds": round(summary.seconds, 2),
        "pairs": summary.pairs(),
        "round_trips": summary.round_trips,
        "false_accepts": summary.total("false-accept"),
        "counterexamples": [
            bug.found.to_json() | {"cause": bug.found.cause, "cases": bug.cases} for bug in summary.bugs
        ],
        "unsorted": summary.unsorted,
        "known": [each._asdict() for each in summary.known],
        "rates": {r.name: {"hits": r.hits, "total": r.total, "wilson": wilson(r.hits, r.total)} for r in summary.rates},
        "properties": summary.outcomes,
        "families": {
            family: [{"label": label, "verdict": verdict, "pairs": n} for (label, verdict), n in counts.items()]
            for family, counts in summary.families.items()
        },
        "accepted_edits": [row._asdict() for row in learnt(summary)],
        "blocks": summary.blocks,
        "notes": summary.result.notes,
    }
    return json.dumps(report, indent=2) + "\n"
