"""The evaluation as a Markdown table, and the lens frontier as a plot."""

from collections.abc import Mapping
from typing import Any

from vid2prog.rates import describe_rate

_NOTE = (
    "The corpus is ours, drawn uniformly from the space that the paper describes; it is not the paper's. "
    "Intervals are Wilson's, at 95%. No language model was measured."
)
# Each lens here sees all that the one before it does. `pose` stands aside.
_CHAIN = ("final", "camera", "state", "causal", "complete")


def markdown(summary: Mapping[str, Any]) -> str:
    lines = ["| Row | Ours | Paper | Meets it | Outcomes |", "|---|---|---|---|---|"]
    for row in summary["rows"]:
        paper = f"{row['paper'][0] / row['paper'][1]:.1%} of {row['paper'][1]}" if row["paper"] else ""
        meets = {True: "yes", False: "NO", None: ""}[row["meets"]]
        outcomes = ", ".join(f"{count} {outcome}" for outcome, count in row["outcomes"].items())
        lines.append(
            f"| {row['title']} | {describe_rate(row['hits'], row['total'])} | {paper} | {meets} | {outcomes} |"
        )
    lines.append("")
    if by_seed := summary["certified_by_seed"]:
        interval = f"{by_seed['mean']:.1%} [{100 * by_seed['low']:.1f}, {100 * by_seed['high']:.1f}]"
        lines.append(
            f"Certified, over {by_seed['seeds']} seeds as observations: {interval} (paper: 80.0% [76.9, 83.1])."
        )
    if summary["frontier"]:
        shares = ", ".join(f"{lens} {share:.1%}" for lens, share in summary["frontier"].items())
        lines.append(f"Labelled pairs proved the same, by lens: {shares}.")
    lines.append(f"Wrong answers: {', '.join(summary['wrong']) or 'none'}.")
    return "\n".join([*lines, _NOTE, ""])


def frontier_plot(frontier: Mapping[str, float]) -> str:
    """An SVG of the share of pairs that each lens takes for the same, from the coarsest lens to the finest."""
    top = (int(10 * max(frontier[lens] for lens in _CHAIN)) + 1) / 10

    def height(share: float) -> float:
        return round(250 - 200 * share / top, 1)

    points = [(90 + 95 * place, height(frontier[lens]), lens) for place, lens in enumerate(_CHAIN)]
    parts = ['<rect width="520" height="290" fill="#fff"/><text x="260" y="24">Pairs proved the same, by lens</text>']
    for share in (0, top / 2, top):
        y = height(share)
        parts.append(
            f'<path d="M56 {y}H500" stroke="#ddd"/><text x="50" y="{y + 4}" text-anchor="end">{share:.0%}</text>'
        )
    line = " ".join(f"{x},{y}" for x, y, _ in points)
    parts.append(f'<polyline points="{line}" fill="none" stroke="#1c7ed6" stroke-width="2"/>')
    for x, y, lens in points:
        parts.append(
            f'<circle cx="{x}" cy="{y}" r="4" fill="#1c7ed6"/><text x="{x}" y="{y - 10}">{frontier[lens]:.1%}</text>'
        )
        parts.append(f'<text x="{x}" y="272">{lens}</text>')
    style = 'font-family="sans-serif" font-size="13" text-anchor="middle" fill="#222"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 290" width="520" {style}>{"".join(parts)}</svg>\n'
