"""Fatigue safety of stress-tensor histories, by a critical-plane search.

On a plane, the normal stress has an amplitude σ_a and a mean σ_m, and the shear stress traces a
path whose longest chord is 2τ_a. The plane's equivalent amplitude is the greater of σ_a (cracks
that open) and Findley's τ_a + kσ_a (cracks that slip), the latter scaled so that push-pull gives
its own amplitude and torsion √3 τ_a. That amplitude and σ_m go into the mean-stress rule, and the
worst plane counts. Push-pull with a mean thus gives exactly Goodman's or Gerber's safety.

A plane that slips sees about half of an axial mean. So where the rule credits compression, the mean
counts as many times as the equivalent amplitude exceeds σ_a, up to twice: push-pull then keeps its
stress ratio on that plane, and gives the rule's own safety.

Histories are (sites, steps, 6) in MPa, and `steady` (sites, 6) is their part from fits and preload.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.fe.element import batches
from rodfea.fe.tensors import COLUMNS, ROWS, greatest_principal, projector, square
from rodfea.formulas.haigh import Cycle

Rule = Callable[[Cycle], Floats]
"""From cycles (sites, planes) to safeties, which no greater amplitude or mean may raise."""

_TILT = float(np.arcsin(2 / np.sqrt(3) - 1))
FINDLEY_K = float(np.tan(_TILT))
"""0.157, which makes the limit in torsion 1/√3 of that in push-pull."""
_FINDLEY_SCALE = 2 / (FINDLEY_K + float(np.hypot(1, FINDLEY_K)))
_METRIC = np.sqrt(np.array([1, 1, 1, 2, 2, 2], dtype=np.float32))
_FEW_STEPS = 6
_WAYS = np.exp(1j * np.pi * np.arange(8) / 8).view(float).reshape(8, 2)
_CACHED = 200_000
"""So many projected stresses at a time stay in the processor's cache."""
_PLANES = 96
_FEW_PLANES = 24
_STRAY_GAIN = _FINDLEY_SCALE * (0.5**0.5 + FINDLEY_K)
"""The most that a stress of unit norm adds to an equivalent amplitude."""
_ALLOWANCE = (0.05, 0.20)
"""For the screen's error on a proportional history, and on any. See docs/fatigue.md."""


@dataclass(frozen=True)
class Planes:
    """The critical plane of each site."""

    safety: Floats
    cycle: Cycle
    normal: Floats
    """(sites, 3)."""


@dataclass(frozen=True)
class Survey:
    """A first look at each site."""

    extremes: Floats
    """(sites, 6, 6): the stresses at six extreme steps."""
    bound: Floats
    """No plane has a lower safety."""
    allowance: Floats
    """The share by which `screen` may be too generous."""
    ends: Ints
    """(sites, 2), the steps between which the stress swings farthest."""


def survey(history: Floats, steady: Floats, rule: Rule) -> Survey:
    """Bound each site's safety.

    Every step lies within some distance of the straight path between the ends of the longest
    swing. That path's greatest amplitude and mean on any plane follow from principal values, and
    the distance limits what the other steps can add to them.
    """
    steps = _extreme_steps(history)
    extremes = np.take_along_axis(history, steps[..., None], axis=1)
    middle, half = (extremes[:, 0] + extremes[:, 1]) / 2, (extremes[:, 0] - extremes[:, 1]) / 2
    path = (history.swapaxes(1, 2) - middle[..., None]) * _METRIC[:, None]
    size = np.maximum(np.linalg.norm(half * _METRIC, axis=1, keepdims=True), 1e-9)
    along = np.abs((half * _METRIC / size)[:, None] @ path)[:, 0]
    within = np.minimum(along, size)
    squares = np.einsum("sct,sct->st", path, path) - within * (2 * along - within)
    stray = np.sqrt(squares.max(axis=1, initial=0))

    top, bottom, held, service = greatest_principal(
        np.stack([half, -half, steady, middle - steady])
    )
    radius, centre = (top + bottom) / 2, np.abs(top - bottom) / 2
    slipping = _FINDLEY_SCALE * (float(np.hypot(1, FINDLEY_K)) * radius + FINDLEY_K * centre)
    amplitude = np.maximum(centre + radius, slipping)
    worst = (amplitude + _STRAY_GAIN * stray, held + service + stray / 2, held)
    bound = rule(Cycle(*(value[:, None] for value in worst)))[:, 0]
    allowance = np.minimum(_ALLOWANCE[0] + 2 * stray / np.maximum(amplitude, 1e-9), _ALLOWANCE[1])
    return Survey(extremes, bound, allowance, steps[:, :2])


def estimate(extremes: Floats, steady: Floats, rule: Rule) -> Floats:
    """Return each site's safety from a survey's extreme steps and about thirty planes."""
    return _least(extremes, steady, _principal_frame(extremes), rule, _FEW_PLANES)


def screen(history: Floats, steady: Floats, rule: Rule) -> Floats:
    """Return each site's safety from six extreme steps and about a hundred planes."""
    extremes = np.take_along_axis(history, _extreme_steps(history)[..., None], axis=1)
    return _least(extremes, steady, _principal_frame(extremes), rule, _PLANES)


def search(history: Floats, steady: Floats, rule: Rule) -> Planes:
    """Return each site's critical plane from all its steps, to about half a degree."""
    sites, paths = np.arange(len(history))[:, None], np.ascontiguousarray(history.swapaxes(1, 2))

    def cycles(normals: Floats) -> Cycle:
        return _whole_cycles(paths, steady, _projectors(normals).astype(history.dtype))

    extremes = np.take_along_axis(history, _extreme_steps(history)[..., None], axis=1)
    normals = _normals(_PLANES) @ _principal_frame(extremes).swapaxes(1, 2)
    best = normals[sites, np.argsort(rule(cycles(normals)), axis=1)[:, :3]]
    offsets = np.array([(a, b) for a in (0, -1, 1) for b in (0, -1, 1)])
    for stride in 0.15 / 2.0 ** np.arange(5):
        around = best[:, :, None] + stride * offsets @ np.stack(_tangents(best), axis=2)
        around /= np.linalg.norm(around, axis=3, keepdims=True)
        safety = rule(cycles(around.reshape(len(history), -1, 3))).reshape(around.shape[:3])
        best = around[sites, np.arange(3), safety.argmin(axis=2)]
    normal = best[sites, safety.min(axis=2).argmin(axis=1)[:, None]]
    cycle = cycles(normal)
    return Planes(rule(cycle)[:, 0], cycle, normal[:, 0])


def _least(extremes: Floats, steady: Floats, frame: Floats, rule: Rule, planes: int) -> Floats:
    """Return the least safety of a few steps on planes that are fixed in each site's `frame`."""
    states, frame = np.concatenate([extremes, steady[:, None]], axis=1), frame[:, None]
    turned = (frame.swapaxes(2, 3) @ square(states) @ frame)[..., ROWS, COLUMNS]
    weights = _projectors(_normals(planes)).astype(extremes.dtype).reshape(-1, 6)
    tractions = turned.swapaxes(0, 1).reshape(-1, 6) @ weights.T
    tractions = tractions.reshape(_FEW_STEPS + 1, len(steady), 3, -1)
    normal, x, y = np.moveaxis(tractions[:-1], 2, 0)
    chords = [((x[:i] - x[i]) ** 2 + (y[:i] - y[i]) ** 2).max(axis=0) for i in range(1, len(x))]
    chord = np.sqrt(np.max(chords, axis=0))
    cycle = _equivalent(normal.max(axis=0), normal.min(axis=0), chord, tractions[-1, :, 0])
    return np.asarray(rule(cycle).min(axis=1))


def _whole_cycles(paths: Floats, steady: Floats, weights: Floats) -> Cycle:
    """Return the cycles of stresses (sites, 6, steps) on planes, given by their `_projectors`.

    The shear's longest chord is sought between the two ends of its path in each of eight ways.
    """
    count, _, planes, _ = weights.shape
    shears = weights[:, 1:].swapaxes(1, 2)
    ways = np.concatenate([weights[:, 0, :, None], _WAYS.astype(paths.dtype) @ shears], axis=2)
    ways = ways.reshape(count, -1, 6)
    ends = np.empty((2, *ways.shape[:2]), dtype=int)
    for batch in batches(count, _CACHED // (ways.shape[1] * paths.shape[2]) + 1):
        along = ways[batch] @ paths[batch]
        ends[:, batch] = along.argmax(axis=2), along.argmin(axis=2)
    rows = ends + paths.shape[2] * np.arange(count)[:, None]
    top, bottom = paths.swapaxes(1, 2).reshape(-1, 6).take(rows, 0).reshape(2, count, planes, -1, 6)
    chords = shears @ (top - bottom)[:, :, 1:].swapaxes(2, 3)
    chord = np.sqrt((chords[:, :, 0] ** 2 + chords[:, :, 1] ** 2).max(axis=2))
    states = top[:, :, 0], bottom[:, :, 0], steady[:, None]
    high, low, held = (np.einsum("...c,...c->...", weights[:, 0], state) for state in states)
    return _equivalent(high, low, chord, held)


def _equivalent(high: Floats, low: Floats, chord: Floats, steady: Floats) -> Cycle:
    """Return the cycles of planes from their extreme normal stresses and longest shear chords."""
    opening = (high - low) / 2
    amplitude = np.maximum(opening, _FINDLEY_SCALE * (chord / 2 + FINDLEY_K * opening))
    lever = np.clip(amplitude / np.maximum(opening, 1e-9), 1, 2)
    return Cycle(amplitude, (high + low) / 2, steady, lever)


def _extreme_steps(history: Floats) -> Ints:
    """Return the steps (sites, 6) at both ends of the three longest independent swings."""
    path = history.swapaxes(1, 2) * _METRIC[:, None]
    path -= path.mean(axis=2, keepdims=True)
    sites = np.arange(len(path))
    left = np.einsum("sct,sct->st", path, path)
    far = path[sites, :, left.argmax(axis=1)]
    swing = far - path[sites, :, (far[:, None] @ path)[:, 0].argmin(axis=1)]
    steps: list[Ints] = []
    axes: list[Floats] = []
    for _ in range(_FEW_STEPS // 2):
        for axis in axes:
            swing -= axis * np.sum(axis * swing, axis=1, keepdims=True)
        axes.append(swing / np.maximum(np.linalg.norm(swing, axis=1, keepdims=True), 1e-20))
        along = (axes[-1][:, None] @ path)[:, 0]
        steps += [along.argmax(axis=1), along.argmin(axis=1)]
        left -= along**2
        swing = path[sites, :, left.argmax(axis=1)]
    return np.column_stack(steps)


def _principal_frame(extremes: Floats) -> Floats:
    """Return the principal axes (as columns) of the longest swing, which turn with the tensor."""
    return np.linalg.eigh(square(extremes[:, 0] - extremes[:, 1]))[1]


def _normals(count: int) -> Floats:
    """Return the planes that are critical under one swing alone, and `count` evenly spread ones."""
    near, far = np.cos(np.pi / 4 - _TILT / 2), np.sin(np.pi / 4 - _TILT / 2)
    findley = [[near, 0, far], [near, 0, -far], [far, 0, near], [-far, 0, near]]
    height = (np.arange(count) + 0.5) / count
    turn, ring = np.pi * (3 - np.sqrt(5)) * np.arange(count), np.sqrt(1 - height**2)
    spiral = np.column_stack([ring * np.cos(turn), height, ring * np.sin(turn)])
    return np.vstack([np.eye(3), findley, spiral])


def _tangents(normals: Floats) -> tuple[Floats, Floats]:
    first = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=-1)])
    first /= np.linalg.norm(first, axis=-1, keepdims=True)
    return first, np.cross(normals, first)


def _projectors(normals: Floats) -> Floats:
    """Return (..., 3, planes, 6): the weights of each plane's normal stress and two shears."""
    return np.stack([projector(normals, way) for way in (normals, *_tangents(normals))], axis=-3)
