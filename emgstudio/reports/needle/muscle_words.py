"""A muscle in words. They describe what was measured, and name no disease."""

from collections.abc import Sequence

from emgstudio.needle.examination.comparison import Comparison
from emgstudio.needle.examination.limits import Limit
from emgstudio.needle.examination.study import Muscle
from emgstudio.needle.measures.motor_unit import UNITS_WANTED
from emgstudio.reports.needle.measure_words import MEASURE_FORMS, measure
from emgstudio.reports.wording import counted, percent

COMPARISON_TITLES = (
    "Measure",
    "Mean",
    "Limits",
    "SD off",
    "Mean rule",
    "Outlier limits",
    "Below, above",
    "Outlier rule",
)
EXAMPLES_ONLY = "These limits are examples from another method, and no norm for this patient."

_ADJECTIVES = {"duration_ms": ("short", "long"), "amplitude_uv": ("low", "high")}
_OUTCOMES = {
    "low": "Below",
    "within": "Within",
    "high": "Above",
    "both": "Both ways",
    "too few": "Too few units",
    None: "–",
}


def describe_muscle(muscle: Muscle, comparisons: Sequence[Comparison]) -> str:
    units, means = muscle.accepted, muscle.means
    if not units:
        return f"No motor unit potential has been accepted from {counted(len(muscle.sites), 'site')}."
    amplitude, duration, rate = (
        measure(name, means[name]) for name in ("amplitude_uv", "duration_ms", "firing_rate_hz")
    )
    satellites = sum(unit.shape.satellites > 0 for unit in units)
    with_satellites = f", {satellites} with satellites" if satellites else ""
    firing = "" if means["firing_rate_hz"] is None else f", firing at {rate} Hz on average"
    sentences = [
        f"{counted(len(units), 'motor unit potential')} from {counted(len(muscle.sites), 'site')}: "
        f"mean duration {duration} ms, mean amplitude {amplitude} µV, {percent(means['polyphasic'], 0)} polyphasic"
        f"{with_satellites}{firing}.",
        *map(_against_limits, comparisons),
    ]
    if not comparisons:
        sentences.append("There are no reference limits for this muscle.")
    if len(units) < UNITS_WANTED:
        sentences.append(f"A fair sample has {UNITS_WANTED} potentials, so these figures are provisional.")
    return " ".join(sentences)


def _against_limits(comparison: Comparison) -> str:
    limit = comparison.limit
    name = MEASURE_FORMS[limit.measure][0].partition(" (")[0].lower()
    lower, higher = _ADJECTIVES.get(limit.measure, ("low", "high"))
    limits = "the example limits" if limit.example else "the limits"
    mean = {"low": f"{lower} against", "within": "within", "high": f"{higher} against"}[comparison.mean_rule]
    outliers = {
        "low": f", and {comparison.below} potentials lie below the outlier limit",
        "high": f", and {comparison.above} potentials lie above the outlier limit",
        "both": f", and {comparison.below} potentials lie below the outlier limits and {comparison.above} above",
    }
    return f"The mean {name} is {mean} {limits}{outliers.get(str(comparison.outlier_rule), '')}."


def comparison_cells(comparison: Comparison) -> list[str]:
    limit = comparison.limit
    return [
        MEASURE_FORMS[limit.measure][0],
        measure(limit.measure, comparison.mean),
        span(limit.measure, limit.mean_low, limit.mean_high),
        f"{comparison.deviation:+.1f}",
        _OUTCOMES[comparison.mean_rule],
        span(limit.measure, limit.outlier_low, limit.outlier_high),
        "–" if comparison.below is None else f"{comparison.below}, {comparison.above}",
        _OUTCOMES[comparison.outlier_rule],
    ]


def span(name: str, low: float | None, high: float | None) -> str:
    return "–" if low is None else f"{measure(name, low)} to {measure(name, high)}"


def limit_sources(limits: Sequence[Limit]) -> str:
    sources = dict.fromkeys(
        f"{each.source or 'source not given'}{f' ({each.controls} controls)' if each.controls else ''}"
        for each in limits
    )
    return f"{'Example limits' if any(each.example for each in limits) else 'Limits'}: {'; '.join(sources)}."
