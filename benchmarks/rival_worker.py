"""Runs in LibEMG's own environment, and answers the requests of `rival.py` with LibEMG's public classes."""

import contextlib
import json
import sys
import time
import warnings

import numpy as np


def answer(libemg, request):
    arrays, extractor = dict(np.load(request["arrays"])), libemg.feature_extractor.FeatureExtractor()
    names = extractor.get_feature_groups()[request["features"]]
    rates = {f"{name}_fs": request["rate_hz"] for name in names if name in ("DFTR", "WENG", "WV", "WWL", "WENT")}

    def features(windows):
        return np.nan_to_num(extractor.extract_features(names, windows, rates, array=True), posinf=0, neginf=0)

    began = time.perf_counter()
    classifier = libemg.emg_predictor.EMGClassifier("LDA")
    classifier.fit({"training_features": features(arrays["train"]), "training_labels": arrays["classes"]})
    training_s, times_s = time.perf_counter() - began, []
    for window in arrays["tests"][0][: request["timed"]]:
        began = time.perf_counter()
        classifier.run(features(window[None]))
        times_s.append(time.perf_counter() - began)
    decided = [classifier.run(features(windows))[0].tolist() for windows in arrays["tests"]]
    return {"decided": decided, "training_s": training_s, "times_s": times_s}


if __name__ == "__main__":
    answers = sys.stdout
    with contextlib.redirect_stdout(None), warnings.catch_warnings(action="ignore"):
        import libemg

        for line in sys.stdin:
            print(json.dumps(answer(libemg, json.loads(line))), file=answers, flush=True)
