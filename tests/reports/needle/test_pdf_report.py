import dataclasses

import numpy as np
import pytest
from pypdf import PdfReader

import emgstudio
from emgstudio import OutputError, save_report
from tests.studies import pdf_text, study_of

pytestmark = pytest.mark.usefixtures("qapp")

DETAILS = {"name": "Zoë Иванова <b>x</b>", "patient_id": "=1+1", "born": "1931-02-03", "examined": "2026-05-06"}


@pytest.fixture
def study(muscle, as_csv):
    recording = dataclasses.replace(muscle.recording, samples=muscle.recording.samples.clip(-250, 250))
    site = emgstudio.analyse_site(as_csv(recording, "Ivanova.csv"), "Left biceps")
    found = emgstudio.open_site(site).accept([1, 2]).write_note(1, "Ivanova flinched").set_markers(2, (-4, 5))
    study = emgstudio.Study().add(site).update(1, findings=found)
    return study.annotate(
        **DETAILS, sex="female", conclusion="Ivanova &amp; <i>more</i>", limits=emgstudio.example_limits()
    )


def test_the_report_holds_every_part_in_order_as_text_and_vectors(study, classifier, tmp_path):
    assert save_report(study, tmp_path / "a.pdf", model=classifier) == []
    text, place = pdf_text(tmp_path / "a.pdf"), 0
    parts = [
        *(
            DETAILS["name"],
            "=1+1",
            "95 years",
            "Left biceps",
            "2 motor unit potentials",
            "1.2*",
            "9.0 ms",
            "per division",
        ),
        *("Ivanova flinched", "Example limits", "7.1 to 12.7", "no norm for this patient", "Turns and amplitude"),
        *("Inconclusive", "trained on simulated", "balanced accuracy", "Ivanova &amp; <i>more</i>"),
        *(f"EMG Studio {emgstudio.__version__}", "band 3 to 5000 Hz", "Set the markers of unit 2"),
    ]
    for part in parts:
        place = text.index(part, place)
    for page in PdfReader(tmp_path / "a.pdf").pages:
        assert (round(page.mediabox.width), round(page.mediabox.height), len(page.images)) == (595, 842, 0)
        assert "not a certified medical device" in " ".join(page.extract_text().split())


def test_the_de_identified_copy_names_no_one_even_in_a_warning(study, classifier, tmp_path):
    for name in ("a.pdf", "lost.pdf"):
        save_report(study, tmp_path / name, model=classifier, de_identify=True, paper="Letter")
        (tmp_path / "Ivanova.csv").unlink(missing_ok=True)
        text, reader = pdf_text(tmp_path / name), PdfReader(tmp_path / name)
        assert [word for word in ("Ivanova", "Zoë", "=1+1", "1931", "2026", "95 years") if word in text] == []
        assert all(words in text for words in ("female", "90 years or more", "is clipped", "Left biceps"))
        assert (reader.metadata.creation_date.year, reader.pages[0].mediabox.height) == (1970, 792)


def test_a_lost_recording_costs_only_the_classifiers_part(study, classifier, tmp_path):
    (tmp_path / "Ivanova.csv").unlink()
    assert "Relink" in save_report(study, tmp_path / "a.pdf", model=classifier)[0]
    assert "Not classified" in pdf_text(tmp_path / "a.pdf")
    with pytest.raises(OutputError, match="already exists"):
        save_report(study, tmp_path / "a.pdf")


def test_long_tables_and_texts_run_on_and_lose_nothing(tmp_path):
    words = [f"word{number}" for number in range(3000)]
    study = study_of(np.linspace(4, 20, 90)).annotate(conclusion=" ".join(words), name="N" * 500)
    save_report(study, tmp_path / "a.pdf")
    text = pdf_text(tmp_path / "a.pdf").split()
    assert [word for word in text if word.startswith("word")] == words
    assert (text.count("1.90*"), text.count("1.90")) == (1, 1)
    assert text.count("Thickness") > 1


def test_characters_that_no_font_has_are_named(tmp_path):
    nag_mundari = "\U0001e4d0"
    warnings = save_report(study_of([9.0]).annotate(name=f"Ωμέγα {nag_mundari}"), tmp_path / "a.pdf")
    assert f"characters {nag_mundari}, so" in warnings[0]
