import dataclasses

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMessageBox

import emgstudio
from emgstudio.app.common.widgets.import_dialog import ImportDialog
from emgstudio.app.shell.state.workspace import Workspace
from tests.app.review.test_examination import settle


def sites(user):
    return [(site.muscle, site.link.name) for site in user.space.review.examination.study.sites]


def is_asked(user):
    return any(box.isVisible() for box in user.window.findChildren(QMessageBox))


def is_negative_up(plot):
    return plot.view.mapViewToScene(QPointF(0, -1)).y() < plot.view.mapViewToScene(QPointF(0, 1)).y()


@pytest.fixture
def examiner(user, site_file):
    user.go("review")
    user.drop(site_file("first"))
    user.type_into(user.window.patient.fields["name"], "Ann Example")
    user.name_muscle("left fdi")
    return user


def test_the_patient_is_on_show_in_every_needle_panel_and_the_next_one_starts_clean(examiner, site_file, tmp_path):
    user, bar = examiner, examiner.window.patient
    for panel in ("acquire", "segment", "report", "calibrate", "review"):
        user.go(panel)
        assert bar.isVisible() == (panel != "calibrate")
        shown = bar.fields["name"].text(), bar.muscle.name.text(), bar.muscle.side.currentText(), bar.about.text()
        assert shown == ("Ann Example", "First dorsal interosseous", "Left", "Ulnar · C8-T1")
    assert "Not saved" in bar.saving.text()
    user.drop(site_file("second"))
    assert "Ann Example" in user.dialog(QMessageBox).text()
    user.answer("Cancel")
    assert (len(sites(user)), user.space.recordings.opened.recording.name) == (1, "first.csv")
    user.drop(tmp_path / "second.csv")
    user.answer("New patient")
    user.answer("Save")
    user.choose(tmp_path / "ann")
    kept = emgstudio.load_study(tmp_path / "ann.emgstudy")
    assert (kept.details.name, [site.link.name for site in kept.sites]) == ("Ann Example", ["first.csv"])
    assert (sites(user), user.space.review.examination.path) == ([("Unnamed muscle", "second.csv")], None)
    assert (bar.fields["name"].text(), bar.muscle.name.text(), bar.saving.text(), user.message) == ("", "", "", "")
    assert bar.muscle.side.currentIndex() == 0


def test_the_demo_a_fresh_recording_and_a_slow_file_are_asked_about_too(examiner, muscle, as_csv):
    user = examiner
    user.window.commands["needle demo"].trigger()
    user.answer("Cancel")
    user.go("acquire")
    user.drop(as_csv(dataclasses.replace(muscle.recording, samples=muscle.recording.samples[:, :900], rate_hz=2000)))
    assert not is_asked(user)
    assert "no part of the examination" in user.window.patient.about.text()
    user.go("review")
    user.answer("Cancel")
    assert user.space.recordings.opened.recording.name == "first.csv"

    user.go("acquire")
    user.space.acquire.pick_source("Simulated needle, normal")
    user.click("record")
    assert is_negative_up(user.panel.stream.scrolling._lanes[0])
    user.name_muscle("right deltoid")
    user.until(lambda: user.space.acquisition.session.recorder.kept_s > 0.3)
    user.click("stop recording")
    user.answer("Another site")
    assert user.panel.name == "segment"
    assert [name for name, _ in sites(user)] == ["Left first dorsal interosseous", "Right deltoid"]


def test_added_sites_need_no_question_are_named_together_and_count_once(examiner, site_file, saved, tmp_path):
    user = examiner
    user.click("add site")
    user.choose(site_file("second"), saved(b"\0\1", "broken.edf"), tmp_path / "first.csv", site_file("third"))
    assert not is_asked(user)
    assert "broken.edf was not added" in user.message
    field = user.window.patient.muscle.name
    field.setFocus()
    field.selectAll()
    user.qtbot.keyClicks(field, "axillary c5")
    assert [field.matches.model().index(0, column).data() for column in range(3)] == ["Deltoid", "Axillary", "C5-C6"]
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        user.qtbot.keyClick(field.matches, key)
    user.qtbot.keyClick(user.window.patient.muscle.side, Qt.Key.Key_R)
    user.settle()
    assert sites(user)[1:] == [("Right deltoid", "second.csv"), ("Right deltoid", "third.csv")]
    assert "Left first" in sites(user)[0][0]
    user.name_muscle("Multifidus (L5)")
    assert sites(user)[2][0] == "Right multifidus (L5)"


def test_a_unit_that_is_given_for_the_first_file_serves_those_with_it(user, site_file):
    user.drop(site_file("first", unit=None), site_file("second", unit=None))
    dialog = user.dialog(ImportDialog)
    dialog.unit.setCurrentText("µV")
    user.press(dialog.ok)
    assert [site.link.unit for site in user.space.review.examination.study.sites] == ["uV", "uV"]


def test_a_name_alone_is_an_examination_with_unsaved_work(user, site_file):
    user.go("segment")
    user.type_into(user.window.patient.fields["patient_id"], "4711")
    assert user.window.isWindowModified()
    user.drop(site_file("first"))
    user.answer("Another site")
    assert sites(user) == [("Unnamed muscle", "first.csv")]


def test_polarity_is_one_in_every_panel_and_outlives_saving_and_sorting_anew(user, site_file, tmp_path):
    def upright():
        user.go("acquire")
        found = {is_negative_up(user.panel.traces.trace.lane)}
        user.go("segment")
        found.add(is_negative_up(user.panel.lanes.lanes[0]))
        user.go("review")
        return found | {
            is_negative_up(plot) for plot in (user.panel.site_view.muap.plot, user.panel.site_view.lanes.signal)
        }

    user.drop(site_file("first"))
    user.click("flip")
    assert upright() == {False}
    user.key("V")
    assert upright() == {True}
    user.key("Ctrl+Z")
    user.space.segment.change(high_pass_hz=20)
    user.key("Ctrl+S")
    user.choose(tmp_path / "visit")
    user.key("Ctrl+N")
    user.drop(tmp_path / "visit.emgstudy")
    assert (upright(), user.findings.inverted) == ({False}, True)


def test_a_message_covers_nothing_and_a_short_one_moves_nothing(user):
    def foot():
        return user.panel.mapTo(user.window, user.panel.rect().bottomLeft()).y()

    before = foot()
    for text, moves in (("Saved.", False), ("A long message. " * 40, True)):
        user.space.ui.tell(text)
        user.settle()
        banner = user.window.banner
        assert foot() < banner.mapTo(user.window, banner.rect().topLeft()).y()
        assert banner.text.height() >= banner.text.heightForWidth(banner.text.width())
        assert (foot() != before) == moves


@pytest.fixture
def space():
    space = Workspace()
    space.ui.show_panel("review")
    yield space
    space.shut_down()


def test_a_site_that_is_still_being_analysed_is_kept_and_saved(space, site_file, tmp_path):
    for name in ("first", "second"):
        space.review.add_sites([site_file(name)])
        while "recording" in space.ui.jobs.running:
            space.poll()
        space.catch_up()
        space.patient.name_muscle(f"{name} muscle")
    assert space.review.unsaved
    space.review.save_study()
    space.ui.question.answer(tmp_path / "visit.emgstudy")
    settle(space)
    saved = {site.link.name: site.muscle for site in emgstudio.load_study(tmp_path / "visit.emgstudy").sites}
    assert saved == {"first.csv": "first muscle", "second.csv": "second muscle"}


def test_a_save_that_ends_late_does_not_give_its_file_to_the_next_patient(space, tmp_path):
    space.review.examination.annotate(name="Ann")
    space.review.examination.save(tmp_path / "ann.emgstudy")
    space.review.start_new_patient()
    space.ui.question.choices["Discard edits"]()
    settle(space)
    assert space.review.examination.path is None


def test_a_file_on_the_command_line_is_asked_about_after_a_recovery(space, site_file):
    crashed = Workspace()
    crashed.review.examination.annotate(name="Ann")
    settle(crashed)
    crashed.review.examination.autosave.close()
    crashed.review.examination.autosave.in_turn(lambda: None).result()
    space.start_up()
    space.open(site_file("first"))
    settle(space)
    space.ui.question.choices["Recover"]()
    assert "another site, or a new patient?" in space.ui.question.text
    assert not space.review.examination.open_sites


def test_a_header_gives_the_muscle_its_side_and_the_polarity(user, data):
    user.drop(data / "needle-n2001" / "N2001C01BB51.bin", data / "needle-n2001" / "N2001C01BB51.hea")
    picker = user.window.patient.muscle
    assert (picker.name.text(), picker.side.currentText()) == ("Biceps brachii", "Right")
    assert not is_negative_up(user.panel.traces.trace.lane)
