"""Motor units as templates on the whitened signal, which edits and review aids work on."""

import dataclasses
import weakref
from collections.abc import Sequence

import numpy as np

from emgstudio.dsp.interpolation import read_at
from emgstudio.needle.decomposition.templates.fit import HALF, Template, TemplateFit, robust_average
from emgstudio.needle.measures.motor_unit import AveragedMuap, MotorUnit
from emgstudio.needle.preprocessing.signal import NeedleSignal, Stretch
from emgstudio.recording import Samples

# A unit's average changes exactly when its firings do, so the shape that it is sorted by can be kept as long.
_shapes: weakref.WeakKeyDictionary[AveragedMuap, Samples] = weakref.WeakKeyDictionary()


def fit_units(signal: NeedleSignal, units: Sequence[MotorUnit], excluded_s: Sequence[Stretch] = ()) -> TemplateFit:
    """A fit with one template for each unit, in their order."""
    whitened = signal.whitened
    if excluded_s:
        usable = whitened.usable.copy()
        for start, stop in whitened.places(np.array(excluded_s)).astype(np.intp).tolist():
            usable[start:stop] = False
        whitened = dataclasses.replace(whitened, samples=whitened.samples * usable, usable=usable)
    fit = TemplateFit(whitened)
    unknown: list[tuple[MotorUnit, Template]] = []
    for unit in units:
        places, shape = whitened.places(unit.firings_s), _shapes.get(unit.average)
        template = fit.add(robust_average(read_at(whitened.samples, places, HALF)) if shape is None else shape, places)
        if shape is None:
            unknown.append((unit, template))
    for unit, template in unknown:
        fit.rewrite(template, robust_average(fit.muaps(template)), template.places)
        _shapes[unit.average] = template.shape
    fit.measure_noise()
    return fit
