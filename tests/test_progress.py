import pytest

from emgstudio import Cancelled, Progress


def test_nested_parts_report_their_share_of_the_whole():
    reports = []
    Progress(reports.append).part(0.5, 1).part(0, 0.5, "Outer").report(0.5, "Inner", preview=1)
    assert [(report.fraction, report.message, report.preview) for report in reports] == [(0.625, "Outer", None)]


def test_cancelling_stops_a_part_at_its_next_report():
    progress = Progress()
    part = progress.part(0, 1)
    progress.cancel()
    with pytest.raises(Cancelled):
        part.report(0, "Working")
