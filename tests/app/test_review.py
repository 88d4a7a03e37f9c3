import pytest

from emgstudio import read_annotation


@pytest.fixture
def reviewer(user, muscle, as_csv):
    user.go("review")
    user.drop(as_csv(muscle.recording))
    return user


def ids(user):
    return {unit.id for unit in user.space.reviewing.current.decomposition.units}


def test_merge_discard_undo_and_export(reviewer, tmp_path):
    first = ids(reviewer)
    reviewer.click_card(0)
    reviewer.click_card(1)
    reviewer.key("G")
    assert ids(reviewer) == first - {1, 2} | {max(first) + 1}
    reviewer.click("discard")
    assert reviewer.panel.cards.count() == len(first) - 2
    reviewer.key("Ctrl+Z")
    reviewer.key("Ctrl+Z")
    assert ids(reviewer) == first
    reviewer.click("redo")
    reviewer.click("export units")
    reviewer.choose(tmp_path / "units")
    assert set(read_annotation(tmp_path / "units.eaf")) == ids(reviewer) != first


def test_closing_with_edits_asks_first(reviewer):
    reviewer.click_card(0)
    reviewer.click("discard")
    reviewer.window.close()
    reviewer.answer("Cancel")
    assert reviewer.window.isVisible()
    reviewer.window.close()
    reviewer.answer("Discard edits")
    reviewer.until(lambda: not reviewer.window.isVisible())
