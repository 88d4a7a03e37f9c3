"""A muscle in words. They describe what was measured, and name no disease."""

from collections.abc import Sequence

from emgstudio.needle.examination.comparison import Comparison
from emgstudio.needle.examination.findings_table import MEASURE_OF, measured_grade
from emgstudio.needle.examination.limits import Limit
from emgstudio.needle.examination.recruitment import FEWEST_SITES, Recruitment
from emgstudio.needle.examination.rule_change import RuleChange
from emgstudio.needle.examination.study import Muscle
from emgstudio.needle.examination.turns_cloud import TurnsCloud
from emgstudio.needle.measures.motor_unit import UNITS_WANTED
from emgstudio.reports.needle.measure_words import measure, measure_title
from emgstudio.reports.wording import counted, percent

COMPARISON_TITLES = (
    "Measure",
    "Mean",
    "Limits",
    "Mean rule",
    "Outlier limits",
    "Below, above",
    "Outlier rule",
)

_OUTCOMES = {
    "low": "Below",
    "within": "Within",
    "high": "Above",
    "both": "Both ways",
    "too few": "Too few units",
    "context": "Context only",
    None: "–",
}
_CLOUD_OUTCOMES = {
    "within": "Amplitude per turn is normal",
    "above": "Amplitude per turn is high for the number of turns",
    "below": "Amplitude per turn is low for the number of turns",
    None: "Amplitude per turn is not graded, for too few sites",
}
_BEYOND = ("low", "high", "both")
_COLUMN_OF = {measure: column for column, measure in MEASURE_OF.items()}


def describe_muscle(muscle: Muscle, comparisons: Sequence[Comparison]) -> str:
    units, means = muscle.accepted, muscle.means
    if not muscle.sites:
        return "Nothing was recorded in this muscle."
    if not units:
        return f"No motor unit potential has been accepted from {counted(len(muscle.sites), 'site')}."
    amplitude, duration = (measure(name, means[name]) for name in ("amplitude_uv", "duration_ms"))
    satellites = sum(unit.shape.satellites > 0 for unit in units)
    with_satellites = f", {satellites} with satellites" if satellites else ""
    sentences = [
        f"{counted(len(units), 'motor unit potential')} from {counted(len(muscle.sites), 'site')}: mean amplitude "
        f"{amplitude} µV, mean duration {duration} ms, {percent(means['polyphasic'], 0)} polyphasic{with_satellites}.",
        *_against_limits(comparisons),
    ]
    if len(units) < UNITS_WANTED:
        sentences.append(f"A fair sample has {UNITS_WANTED} potentials, so these figures are provisional.")
    return " ".join(sentences)


def _against_limits(comparisons: Sequence[Comparison]) -> list[str]:
    if not comparisons:
        return ["There are no reference limits for this muscle."]
    context = [f"Nothing is graded. {reason}" for reason in context_reasons(comparisons)]
    if not (graded := [each for each in comparisons if each.position]):
        return context or ["They are too few to be graded."]
    abnormal = [each for each in graded if _grade(each) != "normal"]
    by_mean = [f"{_name(each)} is {_grade(each)}" for each in abnormal if each.outlier_rule not in _BEYOND]
    sentences = [_with_outliers(each) for each in abnormal if each.outlier_rule in _BEYOND]
    if by_mean:
        sentences.append(f"By the limits of the mean, {listed(by_mean)}.")
    if within := [_name(each) for each in graded if _grade(each) == "normal"]:
        sentences.append(f"{listed(within).capitalize()} {'is' if len(within) == 1 else 'are'} normal.")
    if ungraded := [_name(each) for each in comparisons if not each.position]:
        reason = " ".join(context_reasons(comparisons)) or "The units are too few."
        sentences.append(f"There is no grade for {listed(ungraded)}. {reason}")
    return sentences


def context_reasons(comparisons: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(each.context_because for each in comparisons if each.context_because))


def beyond_the_table(comparisons: Sequence[Comparison], cloud: TurnsCloud) -> list[str]:
    """What is abnormal, and has no column in the findings table."""
    others = [each for each in comparisons if each.limit.measure not in _COLUMN_OF]
    sentences = [f"MUAP {_name(each)} is {_grade(each)}." for each in others if _grade(each) not in (None, "normal")]
    return [*sentences, *([f"{_CLOUD_OUTCOMES[cloud.position]}."] if cloud.position in ("above", "below") else [])]


def _with_outliers(comparison: Comparison) -> str:
    reasons, among = [], f"of the first {UNITS_WANTED}" if comparison.units > UNITS_WANTED else "potentials"
    if comparison.mean_rule in ("low", "high"):
        reasons.append(f"the mean lies {_OUTCOMES[comparison.mean_rule].lower()} its limits")
    if comparison.outlier_rule in ("low", "both"):
        reasons.append(f"{comparison.below} {among} lie below the outlier limit")
    if comparison.outlier_rule in ("high", "both"):
        reasons.append(f"{comparison.above} {among} lie above the outlier limit")
    despite = ", though the mean is within its limits" if comparison.mean_rule == "within" else ""
    return f"{_name(comparison).capitalize()} is {_grade(comparison)}: {listed(reasons)}{despite}."


def _name(comparison: Comparison) -> str:
    key = comparison.limit.measure
    return _COLUMN_OF.get(key) or measure_title(key).partition(" (")[0].lower()


def _grade(comparison: Comparison) -> str | None:
    """In the words of the findings table. A measure that has no column there is low or high, as amplitude is."""
    return measured_grade(_COLUMN_OF.get(comparison.limit.measure, "amplitude"), comparison)


def describe_recruitment(recruitment: Recruitment) -> str:
    if recruitment.ratio_hz is None:
        return "No site is decomposed well enough for a recruitment ratio."
    ratio = f"The recruitment ratio is {recruitment.ratio_hz:.1f} Hz over {counted(len(recruitment.points), 'site')}"
    if recruitment.low is None or recruitment.high is None:
        return f"{ratio}. There are no limits from controls to grade it by."
    limits = f"limits of {recruitment.low:.1f} to {recruitment.high:.1f} Hz"
    if recruitment.position is None:
        if len(recruitment.points) < FEWEST_SITES:
            return f"{ratio}. A grade needs {FEWEST_SITES} sites."
        return (
            f"{ratio}, above the {limits}. The units fire slowly, so low effort may explain it, and there is no grade."
        )
    where = {"normal": "within", "reduced": "above", "early": "below"}[recruitment.position]
    return f"{ratio}, {where} the {limits}, which reads as {recruitment.position}."


def describe_cloud(cloud: TurnsCloud) -> str:
    if not cloud.points:
        return "No site has enough turns for the turns/amplitude cloud."
    if not cloud.outline:
        return "There is no turns/amplitude cloud from controls to compare the sites with."
    if not cloud.judged:
        return "No site was recorded at an effort that the controls' cloud covers, so there is no grade."
    counts = {"within": cloud.judged - cloud.above - cloud.below, "above": cloud.above, "below": cloud.below}
    where = listed([f"{count} {side}" for side, count in counts.items() if count])
    beside = len(cloud.points) - cloud.judged
    unjudged = f"; {beside} at an effort that it does not cover" if beside else ""
    return f"{_CLOUD_OUTCOMES[cloud.position]}. Sites: {where} the controls' cloud{unjudged}."


def describe_rule_change(muscle: Muscle, change: RuleChange) -> str:
    effects = []
    if change.other_duration:
        effects.append(f"give {change.other_duration} of them another duration")
    if change.not_counted:
        effects.append(f"not count {change.not_counted} of them")
    before, after = (measure("duration_ms", each) for each in (muscle.means["duration_ms"], change.mean_duration_ms))
    mean = (
        f" The units that it counts would average {after} ms, where now the mean is {before} ms."
        if change.mean_duration_ms
        else ""
    )
    return (
        f"{muscle.name}: an older rule measured {counted(change.units, 'accepted unit')}. "
        f"Today's rule would {listed(effects)}.{mean}"
    )


def comparison_cells(comparison: Comparison) -> list[str]:
    limit, is_context = comparison.limit, comparison.mean_rule == "context"
    return [
        measure_title(limit.measure),
        measure(limit.measure, comparison.mean),
        span(limit.measure, comparison.low, comparison.high),
        _OUTCOMES["too few" if comparison.mean_rule == "within" and not comparison.position else comparison.mean_rule],
        span(limit.measure, limit.outlier_low, limit.outlier_high),
        "–" if comparison.below is None or is_context else f"{comparison.below}, {comparison.above}",
        _OUTCOMES[comparison.outlier_rule],
    ]


def span(name: str, low: float | None, high: float | None) -> str:
    return "–" if low is None else f"{measure(name, low)} to {measure(name, high)}"


def limit_sources(limits: Sequence[Limit], with_counts: bool = True) -> str:
    controls: dict[str, int] = {}
    for each in limits:
        source = each.source or "source not given"
        controls[source] = max(controls.get(source, 0), each.controls or 0)
    sources = [
        f"{source} ({count} controls)" if count and with_counts else source for source, count in controls.items()
    ]
    return f"{'Example limits' if any(each.example for each in limits) else 'Limits'}: {'; '.join(sources)}."


def limits_with_caveats(limits: Sequence[Limit]) -> str:
    caveats = " ".join(dict.fromkeys(each.caveat for each in limits if each.caveat))
    return f"{limit_sources(limits, with_counts=' controls' not in caveats)} {caveats}".strip()


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
