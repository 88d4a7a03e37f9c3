import dataclasses

import numpy as np
import pytest

from emgstudio import InputError, Insight, SettingError, analyse_needle, score_units
from emgstudio.needle.editing.polarity import seems_upside_down


def near(train_s, time_s, reach_s=0.0003):
    return np.abs(train_s - time_s).min() < reach_s


def overlap(found):
    """Two units and the time at which their firings come closest."""
    first, second = found.units[:2]
    return first, second, first.firings_s[np.abs(first.firings_s[:, None] - second.firings_s).min(axis=1).argmin()]


def test_notes_and_verdicts_survive_a_split_and_a_merge(found):
    parted = found.accept([1]).write_note(1, "stable").split(1)
    assert [(unit.id, unit.verdict, unit.note) for unit in parted.units[2:]] == [
        (n, "accepted", "stable") for n in (4, 5)
    ]
    joined = parted.write_note(5, "late").merge([4, 5]).unit(6)
    assert (joined.verdict, sorted(joined.note.split("; "))) == ("accepted", ["late", "stable"])
    assert joined.firings_s == pytest.approx(found.unit(1).firings_s, abs=0.0001)


def test_a_merge_lines_up_trains_that_were_marked_on_different_peaks(muscle):
    train_s = muscle.firings_s[1]
    parts = analyse_needle(muscle.recording, firings_s={1: train_s[::3] + 0.0023, 2: np.delete(train_s, np.s_[::3])})
    (look_alike,) = Insight(parts).look_alikes(1)
    assert (look_alike.id, look_alike.clashes) == (2, 0)
    assert look_alike.likeness > 0.9
    assert parts.merge([1, 2]).unit(3).firings_s == pytest.approx(train_s, abs=0.0001)


def test_an_automatic_split_parts_two_units_that_were_merged(found):
    wanted = {number: found.firings_s[number] for number in (1, 2)}
    assert score_units(found.merge([1, 2]).split(4).firings_s, wanted).agreement > 0.9


def test_a_removed_firing_leaves_a_gap_and_an_added_one_aligns_itself(found):
    time_s = found.unit(1).firings_s[10]
    without = found.remove_firing(1, time_s + 0.001)
    assert any(doubt.kind == "gap" and abs(doubt.time_s - time_s) < 0.03 for doubt in Insight(without).doubts(1))
    assert without.residual_uv.var() > found.residual_uv.var()
    assert without.unit(2) is found.unit(2)
    assert near(without.add_firing(1, time_s + 0.0015).unit(1).firings_s, time_s, 0.00005)


def test_a_reassigned_firing_is_a_doubt_of_its_new_unit(found):
    time_s = max(found.unit(1).firings_s, key=lambda each: np.abs(found.unit(2).firings_s - each).min())
    moved = found.reassign_firing(1, time_s, 2)
    assert not near(moved.unit(1).firings_s, time_s)
    assert any(abs(doubt.time_s - time_s) < 0.003 for doubt in Insight(moved).doubts(2))
    assert len(moved.edits) == 1


def test_a_superposition_is_resolved_into_both_units(found):
    first, second, time_s = overlap(found)
    resolved = found.remove_firing(first.id, time_s).remove_firing(second.id, time_s).resolve(time_s)
    for unit in found.units:
        assert resolved.unit(unit.id).firings_s == pytest.approx(unit.firings_s, abs=0.0002)
    assert resolved.resolve(time_s) is resolved


def test_a_refit_fills_gaps_and_keeps_every_edit(muscle):
    truth = muscle.firings_s
    removed_s = truth[1][4]
    thinned = analyse_needle(muscle.recording, firings_s={1: truth[1][::2], 2: truth[2][::2], 3: truth[3]})
    edited = thinned.remove_firing(1, removed_s).add_firing(2, 1.0).exclude(2, 2.5).discard([3])
    refitted = edited.reject([2]).write_note(1, "kept").set_markers(1, (-3, 4)).refit()
    one, two = refitted.units
    assert (one.id, one.note, one.shape.duration_ms, two.id, two.verdict) == (1, "kept", 7, 2, "rejected")
    wanted_s = [each for each in truth[1] if each != removed_s and not 2 <= each <= 2.5]
    assert one.firings_s == pytest.approx(wanted_s, abs=0.0002)
    assert edited.unit(2).remarks.pinned_s[0] in two.firings_s
    assert near(refitted.include(2.2).refit().unit(1).firings_s, truth[1][truth[1] > 2.1][0])


def test_restoring_gives_the_automatic_result_and_no_id_is_used_twice(found):
    restored = found.merge([1, 2]).exclude(0, 1).restore()
    assert (restored.units, restored.excluded_s, restored.edits) == (found.units, (), ())
    assert restored.merge([1, 2]).units[-1].id == 5


def test_imported_units_keep_their_numbers_only_if_those_are_unused(found, muscle):
    assert [unit.id for unit in analyse_needle(muscle.recording, firings_s={7: muscle.firings_s[1]}).units] == [7]
    assert [(unit.id, unit.note) for unit in found.adopt({2: [0.5]}).units] == [(4, "Unit 2 in the annotation")]
    with pytest.raises(InputError, match="annotation of this recording"):
        found.adopt({1: [99.0]})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda found: found.accept([9]), "no unit 9"),
        (lambda found: found.merge([1]), "at least two"),
        (lambda found: found.split(1, found.unit(1).firings_s), "one part empty"),
        (lambda found: found.add_firing(1, 9), "outside the recording"),
        (lambda found: found.add_firing(1, found.unit(1).firings_s[3]), "already fires"),
        (lambda found: found.remove_firing(1, found.unit(1).firings_s[3] + 0.02), "nearest firing"),
        (lambda found: found.remove_firing(1, np.nan), "does not fire"),
        (lambda found: found.set_markers(1, (-90, 2)), "within 25 ms"),
        (lambda found: found.exclude(2, 1), "start before the stop"),
        (lambda found: found.exclude(1, 2).resolve(1.5), "excluded stretch"),
        (lambda found: found.include(1), "Nothing is excluded"),
    ],
)
def test_an_impossible_edit_is_refused_by_its_cause(found, edit, message):
    with pytest.raises(SettingError, match=message):
        edit(found)


def test_a_merge_keeps_the_markers_and_the_acceptance_of_its_smaller_part(muscle):
    train_s = muscle.firings_s[1]
    parts = analyse_needle(muscle.recording, firings_s={1: train_s[::3] + 0.0023, 2: np.delete(train_s, np.s_[::3])})
    joined = parts.accept([1]).set_markers(1, (-6, 4)).merge([1, 2])
    assert (joined.unit(3).verdict, joined.edits[-1]) == ("accepted", "Merged units 1, 2 into 3")
    assert joined.unit(3).remarks.markers_ms == pytest.approx((-3.7, 6.3), abs=0.1)
    assert parts.set_markers(1, (24, 25)).merge([1, 2]).unit(3).shape.end_ms <= 25


def test_a_merge_says_what_it_cannot_keep(found):
    smaller, larger = sorted((1, 2), key=lambda unit_id: len(found.firings_s[unit_id]))
    joined = found.accept([smaller]).reject([larger]).set_markers(1, (-3, 4)).set_markers(2, (-3, 4)).merge([1, 2])
    assert joined.unit(4).verdict == "accepted"
    assert f"markers of unit {smaller} gave way" in joined.edits[-1]
    assert f"rejection of unit {larger} gave way" in joined.edits[-1]


def test_accepting_all_leaves_out_the_rejected_and_those_that_do_not_count(found):
    faint = found.unit(3)
    faint = dataclasses.replace(faint, average=dataclasses.replace(faint.average, mean_uv=faint.template_uv / 100))
    judged = dataclasses.replace(found, units=(*found.units[:2], faint)).reject([2]).accept_counted()
    assert [unit.verdict for unit in judged.units] == ["accepted", "rejected", None]
    assert judged.accept_counted() is judged


def test_polarity_changes_no_measure_and_outlives_other_edits(found, muscle):
    flipped = found.set_polarity(True)
    assert flipped.units == found.units
    assert flipped.merge([1, 2]).restore().inverted
    assert analyse_needle(dataclasses.replace(muscle.recording, inverted=True), firings_s={}).inverted


def test_muaps_whose_steepest_stroke_goes_positive_seem_upside_down(found):
    muap_uv = np.interp(found.unit(1).average.times_ms, [-4, -0.2, 0.2, 2, 5], [0, -200, 300, -50, 0])
    units = tuple(
        dataclasses.replace(each, average=dataclasses.replace(each.average, mean_uv=muap_uv)) for each in found.units
    )
    stored = dataclasses.replace(found, units=units)
    assert (seems_upside_down(stored), seems_upside_down(stored.set_polarity(True))) == (True, False)
