from emgstudio.log import report_bug


def test_the_log_holds_where_a_bug_was_but_not_its_text(log):
    patient = "Jane " + "Roe"
    try:
        raise ValueError(patient)
    except ValueError as error:
        message = report_bug(error)
    assert str(log) in message
    assert "ValueError" in log.read_text()
    assert "test_log.py" in log.read_text()
    assert patient not in log.read_text()
