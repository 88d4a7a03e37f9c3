"""Where the program does itself what a library offers: the two side by side, on the same input and one core."""

import io
import subprocess
import sys
import time
from unittest import mock

import numpy as np
from common import show
from gesture_sets import LAST_TRAINING_REPETITION, split, subjects, trials
from pypdf import PdfReader
from PySide6.QtCore import QBuffer, QSizeF
from PySide6.QtGui import QPdfWriter, QTextDocument
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

import emgstudio
from emgstudio.dsp.wavelets import DAUBECHIES_ANGLES, dwt_marginals, scaling_filter
from emgstudio.gesture.classifiers.lda import fit_lda
from emgstudio.gesture.classifiers.svm import fit_svm
from emgstudio.gesture.steps import Detrend, Linear, Rescale
from emgstudio.reports.pdf.pages import Margins, Pages, qt_running
from emgstudio.stats.classes import balancing_weights, class_indices

SHRINKAGE = 0.03


def linear_svc(features, classes, penalty):
    """At its default tolerance, it stops early enough to change a few decisions."""
    scale = Rescale.standardising(features)
    machine = LinearSVC(C=penalty, dual=False, tol=1e-6).fit(scale(features), classes, balancing_weights(classes))
    return Linear(scale.gain[:, None] * machine.coef_.T, machine.intercept_ + scale.offset @ machine.coef_.T)


def our_svm(features, classes, fit=fit_svm):
    scores = fit(features, classes, 1.0)
    return lambda others: scores(others).argmax(axis=1)


def their_svm(features, classes):
    return our_svm(features, classes, linear_svc)


def our_lda(features, classes):
    scores = fit_lda(features, classes, SHRINKAGE)
    return lambda others: scores(others).argmax(axis=1)


def their_lda(features, classes):
    return LinearDiscriminantAnalysis(solver="lsqr", shrinkage=SHRINKAGE).fit(features, classes).predict


def marginals(data):
    features = dwt_marginals(Detrend()(data.windows), scaling_filter(DAUBECHIES_ANGLES[6]))
    return features.reshape(len(features), -1).astype(float)


def compare(ours, theirs, train, test):
    features, classes, others = marginals(train), class_indices(train.labels), marginals(test)
    times_ms, decided = {ours: [], theirs: []}, {}
    for fit in (ours, theirs) * 5:
        began = time.process_time()
        predict = fit(features, classes)
        times_ms[fit].append(1000 * (time.process_time() - began))
        decided[fit] = predict(others)
    own_ms, their_ms = np.median(times_ms[ours]), np.median(times_ms[theirs])
    return own_ms, their_ms, their_ms / own_ms, 100 * np.mean(decided[ours] == decided[theirs])


def calibration_s(own, fit):
    with mock.patch("emgstudio.gesture.decoders.wavelet_svm.decoder.fit_svm", fit):
        began = time.process_time()
        emgstudio.calibrate(own, emgstudio.GestureSettings(decoder="wavelet-svm"))
        return time.process_time() - began


def our_pages(sections):
    pages = Pages("A4", Margins("", ("", ""), ""))
    for heading, text in sections:
        pages.flow.heading(heading, 2)
        pages.flow.paragraph(text)
    return pages.pdf(emgstudio.Progress())


def qt_pages(sections):
    buffer, document = QBuffer(), QTextDocument(documentMargin=0)
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    document.setHtml(
        "".join(f"<h4 style='page-break-after: avoid'>{title}</h4><p>{text}</p>" for title, text in sections)
    )
    document.setPageSize(QSizeF(writer.width(), writer.height()))
    document.print_(writer)
    return bytes(buffer.data().data())


def page_faults(paginate):
    """The pages, those that end in a heading, and the words that the file holds a second time, unseen."""
    lengths = np.random.default_rng(0).integers(10, 120, 400)
    sections = [("Heading", " ".join(f"w{part}x{word}" for word in range(each))) for part, each in enumerate(lengths)]
    pages = [page.extract_text().split() for page in PdfReader(io.BytesIO(paginate(sections))).pages]
    words = sum(word.startswith("w") for page in pages for word in page)
    return len(pages), sum(page[-1] == "Heading" for page in pages), words - lengths.sum()


def import_s(module):
    code = f"import numpy, time; began = time.process_time(); import {module}; print(time.process_time() - began)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(3))


def pyqtgraph_draws_without_widgets():
    """A report from the command line or from Python has only a `QGuiApplication`."""
    code = (
        "from PySide6.QtGui import QGuiApplication; application = QGuiApplication(['', '-platform', 'offscreen']);"
        "import pyqtgraph; pyqtgraph.GraphicsScene().addItem(pyqtgraph.PlotItem())"
    )
    return subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


if __name__ == "__main__":
    rows = []
    with threadpool_limits(1):
        for name in LAST_TRAINING_REPETITION:
            splits = [split(name, subject) for subject in subjects(name)]
            for title, pair in {"SVM": (our_svm, their_svm), "LDA": (our_lda, their_lda)}.items():
                rows.append([f"{title}, {name}", *np.mean([compare(*pair, *each) for each in splits], axis=0)])
        own = trials("3dc", subjects("3dc")[0])
        own_s, their_s = np.median([[calibration_s(own, fit) for fit in (fit_svm, linear_svc)] for _ in range(3)], 0)
    show("Training on wavelet marginals", ["", "Ours (ms)", "scikit-learn (ms)", "Ratio", "Same decision (%)"], rows)
    show("Calibrating wavelet-svm on a 3DC subject", ["Ours (s)", "With LinearSVC (s)"], [[own_s, their_s]])
    with qt_running():
        rows = [["Ours", *page_faults(our_pages)], ["QTextDocument", *page_faults(qt_pages)]]
    show("400 sections on A4", ["", "Pages", "Ending in a heading", "Words held twice"], rows)
    show("Imports", ["Module", "Time (s)"], [["sklearn.metrics", import_s("sklearn.metrics")]])
    print(f"\npyqtgraph draws axes without Qt's widgets: {'yes' if pyqtgraph_draws_without_widgets() else 'no'}.")
