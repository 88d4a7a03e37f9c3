import json
import subprocess
import sys
import zipfile

import pytest

import emgstudio
from emgstudio import InputError, load_model, save_model


@pytest.mark.parametrize("name", ["physiology", "ar-svm"])
def test_a_loaded_classifier_gives_the_same_answers(cohort, tmp_path, name):
    model = emgstudio.train_classifier(cohort, name, credit="Ours")
    save_model(model, tmp_path / "a.emgmodel")
    loaded = load_model(tmp_path / "a.emgmodel")
    assert (loaded.classify(cohort), loaded.validations, loaded.credit) == (
        model.classify(cohort),
        model.validations,
        "Ours",
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"recipe": 99}, "Update"),
        ({"labels": ["a", "b"]}, "damaged"),
        ({"features": "ar"}, "damaged"),
        ({"basis": {}}, "damaged"),
    ],
)
def test_a_newer_or_damaged_classifier_is_refused(classifier, tmp_path, changes, cause):
    save_model(classifier, tmp_path / "a.emgmodel")
    with zipfile.ZipFile(tmp_path / "a.emgmodel") as old, zipfile.ZipFile(tmp_path / "b.emgmodel", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, json.dumps(json.loads(old.read(name)) | changes) if name == "model.json" else old.read(name)
            )
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "b.emgmodel")


def test_the_built_in_classifier_has_its_credit_and_validations_and_needs_no_scikit_learn():
    model = emgstudio.built_in_classifier()
    assert "Messekher" in model.credit
    assert [each.subjects for each in model.validations] == [142, 11]
    code = "import sys, emgstudio; emgstudio.built_in_classifier(); sys.exit('sklearn' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
