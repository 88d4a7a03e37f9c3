"""Recruitment and the turns/amplitude cloud."""

import dataclasses

import numpy as np
import pytest

from emgstudio import Study, build_limits
from emgstudio.needle.examination.recruitment import compare_recruitment
from emgstudio.needle.examination.turns_cloud import compare_with_cloud
from emgstudio.needle.measures.turns_amplitude import TurnsAmplitude
from tests.studies import study_of

TURNS = (20, 40, 80, 160, 320, 480, 640)


def examined(units=4, rate_hz=10.0, size=1.0, turns=TURNS, explained=0.9, shift=0):
    sites = []
    for place, turns_per_s in enumerate(turns):
        site = study_of(np.linspace(8, 12, units) + shift, name=f"{place}.hea").site(1)
        found = dataclasses.replace(
            site.findings,
            units=tuple(dataclasses.replace(unit, firings_s=np.arange(10) / rate_hz) for unit in site.findings.units),
            activity=TurnsAmplitude(turns_per_s, size * 30 * turns_per_s**0.5),
            explained=explained,
        )
        sites.append(dataclasses.replace(site, findings=found))
    return Study(tuple(sites))


@pytest.fixture(scope="module")
def limits():
    return build_limits({f"c{n}": examined(rate_hz=9.0 + n, size=0.9 + n / 10, shift=n) for n in range(3)})


@pytest.mark.parametrize(
    ("changes", "position"),
    [
        ({}, "normal"),
        ({"units": 2, "rate_hz": 20}, "reduced"),
        ({"units": 14, "rate_hz": 8}, "early"),
        ({"units": 1, "rate_hz": 7}, None),
        ({"turns": TURNS[:2]}, None),
        ({"units": 2, "rate_hz": 20, "explained": 0.3}, None),
    ],
)
def test_recruitment(limits, changes, position):
    assert compare_recruitment(examined(**changes).muscles[0], limits).position == position


def test_the_recruitment_ratio_is_the_fastest_rate_over_the_active_units(limits):
    assert compare_recruitment(examined(3, 15).muscles[0], limits).ratio_hz == pytest.approx(5)


@pytest.mark.parametrize(
    ("changes", "position"),
    [
        ({}, "within"),
        ({"size": 2.5}, "above"),
        ({"size": 0.4}, "below"),
        ({"turns": TURNS[:3]}, None),
        ({"size": 0.4, "turns": (900, 1000, 1100)}, None),
    ],
)
def test_the_cloud_follows_the_effort_and_judges_only_where_the_controls_were(limits, changes, position):
    cloud = compare_with_cloud(examined(**changes).muscles[0], limits)
    assert cloud.position == position
    assert (min(cloud.outline)[0], max(cloud.outline)[0]) == pytest.approx((20, 640))
