"""A study as the `study` commands print it."""

from __future__ import annotations

import argparse

import emgstudio
from emgstudio.cli.common.output import finish, table
from emgstudio.cli.needle.analysis import describe
from emgstudio.cli.needle.limits import comparison_lines


def save_and_show(options: argparse.Namespace, study: emgstudio.Study, shown: int | None = None) -> None:
    emgstudio.save_study(study, options.study, overwrite=True)
    show_study(options, study, shown, [])


def show_study(options: argparse.Namespace, study: emgstudio.Study, shown: int | None, warnings: list[str]) -> None:
    from emgstudio.reports.needle.results import study_warnings
    from emgstudio.reports.needle.summaries import summarise_study

    lines = []
    if shown is not None:
        findings = study.site(shown).findings
        lines = [f"Site {shown}: " + "\n".join(describe(findings, None)[1]), ""]
        warnings = [*warnings, *findings.warnings]
    warnings = [*warnings, *study.limits.warnings, *study_warnings(study)]
    lines += [*_site_lines(study), *_findings_lines(study)]
    finish(options, {**summarise_study(study), "warnings": warnings}, lines)


def _site_lines(study: emgstudio.Study) -> list[str]:
    from emgstudio.reports.needle.measure_words import muscle_means, muscle_progress
    from emgstudio.reports.needle.muscle_words import context_reasons, describe_cloud, describe_recruitment

    rows = [
        (number, site.muscle, site.link.name, len(site.findings.units), len(site.findings.edits))
        for number, site in enumerate(study.sites, 1)
    ]
    lines = table(["Site", "Muscle", "Recording", "Units", "Edits"], rows) if rows else ["The study has no sites."]
    for muscle in study.muscles:
        lines.append(f"{muscle.name}: {muscle_progress(muscle)}. {muscle_means(muscle)}".strip())
        lines += comparison_lines(muscle, study.limits)
        comparisons = emgstudio.compare_with_limits(muscle, study.limits)
        lines += [f"  {each}" for each in context_reasons([each for each in comparisons if not each.limit.example])]
        lines.append(f"  {describe_recruitment(emgstudio.compare_recruitment(muscle, study.limits))}")
        lines.append(f"  {describe_cloud(emgstudio.compare_with_cloud(muscle, study.limits))}")
    return lines


def _findings_lines(study: emgstudio.Study) -> list[str]:
    from emgstudio.reports.needle.findings_words import SHORT_TITLES, grade_text, trace_title

    if not (rows := emgstudio.findings_table(study)):
        return []
    titles = ["Muscle", "Nerve", "Roots", *(" ".join(title.split()) for title in SHORT_TITLES.values())]
    cells = [
        [row.muscle, row.nerve or "", row.roots or "", *(grade_text(*each) for each in row.cells.items())]
        for row in rows
    ]
    traces = [
        f"{row.muscle}, trace {number}: {trace_title(trace)}"
        for row in rows
        for number, trace in enumerate(row.traces, 1)
    ]
    return ["", *table(titles, cells), "A dash means not examined, and a star marks the clinician's grade.", *traces]
