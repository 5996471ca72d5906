"""Rates with confidence intervals."""

from statistics import NormalDist

_Z = NormalDist().inv_cdf(0.975)


def wilson(hits: int, total: int) -> tuple[float, float]:
    """Wilson's 95% interval. SciPy has it too, but takes longer to import than a quick run takes to summarise."""
    if not total:
        return 0.0, 1.0
    middle, weight = hits + _Z**2 / 2, total + _Z**2
    spread = _Z * (hits * (total - hits) / total + _Z**2 / 4) ** 0.5
    return max(0.0, (middle - spread) / weight), min(1.0, (middle + spread) / weight)


def describe_rate(hits: int, total: int) -> str:
    """Such as "39/40 = 97.5% [87.1, 99.6]"."""
    if not total:
        return "0/0"
    low, high = wilson(hits, total)
    return f"{hits}/{total} = {hits / total:.1%} [{100 * low:.1f}, {100 * high:.1f}]"
