import pytest

from emgstudio.needle.examination.anatomy import MUSCLES
from emgstudio.needle.examination.muscle_names import anatomy_of, find_muscles, side_of, with_side, without_side


@pytest.mark.parametrize(
    ("typed", "listed", "side"),
    [
        ("Left biceps brachii", "Biceps brachii", "left"),
        ("Biceps", "Biceps brachii", None),
        ("M. biceps brachii (R)", "Biceps brachii", "right"),
        ("Biceps brachii (long head)", "Biceps brachii", None),
        ("biceps femoris (short head), lt", "Biceps femoris, short head", "left"),
        ("EDB dx", "Extensor digitorum brevis", "right"),
        ("Left and right deltoid", None, None),
        ("L5 multifidus", None, None),
    ],
)
def test_names_as_people_write_them(typed, listed, side):
    anatomy = anatomy_of(typed)
    assert (anatomy and anatomy.name, side_of(typed)) == (listed, side)


def test_every_listed_name_finds_its_own_muscle_on_either_side():
    for muscle in MUSCLES:
        assert without_side(with_side(muscle.name, "left")) == muscle.name
        for name in (muscle.name, *muscle.short_names):
            assert anatomy_of(with_side(name, "right")) is muscle
            assert find_muscles(name)[0] is muscle


def test_a_new_side_replaces_the_old():
    assert with_side("Deltoid (R)", "left") == "Left deltoid"
    assert with_side("FDI", "right") == "Right FDI"
    assert with_side("Left L5 multifidus", None) == "L5 multifidus"


def test_search_by_nerve_and_by_a_root_inside_a_span():
    assert "Flexor pollicis longus" in [muscle.name for muscle in find_muscles("interosseous c8")]
    assert "Rectus abdominis" not in [muscle.name for muscle in find_muscles("T1")]
    assert find_muscles("tib ant")[0].name == "Tibialis anterior"
    assert find_muscles() == list(MUSCLES)
