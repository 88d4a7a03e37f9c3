from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QPushButton

from emgstudio.app.shell.help.manual import Manual
from emgstudio.log import report_bug


def test_the_manual_opens_at_the_panel_follows_links_and_finds_words(user):
    user.go("live")
    user.key("F1")
    manual = user.dialog(Manual)
    assert manual.text.toPlainText().startswith("Live")
    manual.text.anchorClicked.emit(QUrl("benchmarks.md#live"))
    top = manual.text.cursorForPosition(manual.text.rect().topLeft()).block()
    assert "Live" in (top.text(), top.next().text())
    manual.text.anchorClicked.emit(QUrl("https://example.invalid/README.md"))
    assert manual.pages.currentItem().text() == "Benchmarks"
    user.type_into(manual.search, "velocity ramp")
    assert manual.text.textCursor().selectedText() == "Velocity ramp"


def test_the_log_can_be_read_and_copied(user, log):
    report_bug(ZeroDivisionError("a patient's name"))
    user.window.commands["log"].trigger()
    user.press(next(each for each in user.dialog(QDialog).findChildren(QPushButton) if each.text() == "Copy"))
    assert QGuiApplication.clipboard().text() == log.read_text()
    log.unlink()
