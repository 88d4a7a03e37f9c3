import io
import json
import os
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgstudio import InputError, OutputError, load_model, save_model


@pytest.fixture
def path(model, tmp_path):
    save_model(model, tmp_path / "arm.emgmodel")
    return tmp_path / "arm.emgmodel"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, change(content) if member == name else content)


def test_a_saved_model_decides_as_before(model, session, path):
    opened = load_model(path)
    assert opened.classify(session) == model.classify(session)
    assert (opened.layout, opened.wavelet_angles, opened.simulated) == (model.layout, model.wavelet_angles, True)
    assert opened.evaluation.comparison == model.evaluation.comparison


def test_a_newer_version_is_refused_by_name(path):
    rewrite(path, "model.json", lambda text: json.dumps({**json.loads(text), "format_version": 99}))
    with pytest.raises(InputError, match="format version 99"):
        load_model(path)


def test_a_pickled_array_is_never_opened(path):
    pickled = io.BytesIO()
    np.save(pickled, np.array([{}], dtype=object))
    rewrite(path, "2.means.npy", lambda _: pickled.getvalue())
    with pytest.raises(InputError, match="allow_pickle"):
        load_model(path)


@given(share=st.floats(0, 0.99))
def test_a_truncated_model_is_refused(model, tmp_path_factory, share):
    path = tmp_path_factory.mktemp("cut") / "arm.emgmodel"
    save_model(model, path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=r"damaged|empty"):
        load_model(path)


def test_nothing_is_overwritten_unasked_or_by_a_failed_save(model, path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path.write_text("before")
    with pytest.raises(OutputError, match="already exists"):
        save_model(model, path)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OutputError, match="No space left"):
        save_model(model, path, overwrite=True)
    assert [file.read_text() for file in path.parent.iterdir()] == ["before"]
