import shlex

import numpy as np
import pytest
import wfdb

import emgstudio
from emgstudio.cli.examples import EXAMPLES
from emgstudio.cli.main import main


@pytest.fixture
def files(tmp_path, monkeypatch, muscle, found, needle_manifest, cohort_manifest, driver):
    monkeypatch.chdir(tmp_path)
    cohort_manifest.rename("manifest.csv")
    signal = muscle.recording
    wfdb.wrsamp("biceps", signal.rate_hz, ["uV"], ["EMG"], signal.samples.T, fmt=["16"])
    emgstudio.save_annotation(found, "expert.eaf")
    np.savetxt("trial.txt", signal.samples[0, :500] / 1000)
    driver.speed = 40


def help_of(capsys, *command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_the_examples_run(cli, files, driver):
    for example in EXAMPLES:
        driver.speed = 1 if "self-test" in example else 40
        assert cli.text(*shlex.split(example[2:])), example


def test_every_command_has_an_example_in_its_help(capsys):
    waiting, seen = [[]], 0
    while waiting:
        text = help_of(capsys, *(command := waiting.pop()))
        assert f"examples:\n  {' '.join(['emgstudio', *command])}" in text, command
        listed = text.partition("\n  COMMAND\n")[2].partition("\n\n")[0].splitlines()
        waiting += [[*command, line.split()[0]] for line in listed if line[4] != " "]
        seen += 1
    assert seen > 25
