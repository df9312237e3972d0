"""The two faces of the cap joint: what presses and shears them, and the load that opens them."""

from collections.abc import Sequence

import numpy as np

from rodfea.arrays import Floats, Ints, Mask
from rodfea.fe.contact_model import ContactModel, States
from rodfea.fe.joint_links import joint_axes
from rodfea.fe.links import Kind

LIFTED = 0.5
"""A face is open once the patches that have lifted held this share of its clamp force.

Lightly pressed edges lift by a micrometre long before. It is at about a half that the bolt's
force leaves the joint diagram's straight line.
"""
LEAST_CONTACT = 0.25
"""It is also open while less than this share of its area touches."""
MOST_SAFETY = 10.0
_HALVINGS = 10
_NEAR_WIDTHS = 16
"""The next step mostly opens within so many of the last halving's width."""


class Faces:
    """The faces of an assembled rod, the first bolt's first. Forces belong to the whole rod."""

    def __init__(self, contact: ContactModel, assembled: States) -> None:
        model, self._before = contact.model, assembled.link_forces
        self._contact, self.gaps = contact, contact.honed_gaps(assembled)
        self._links, (_, across) = model.links, joint_axes(model.layout)
        centre = np.array([0, -model.layout.body.length_mm, 0])
        bolts = (np.array([bolt.origin for bolt in model.layout.bolts]) - centre) @ across
        sides = np.array([bolts[0], -bolts[0]])
        self.bolts = np.outer(bolts, sides) > 0
        """(bolts, 2): which face each meshed bolt clamps."""
        beside = np.outer((self._links.position - centre) @ across, sides) > 0
        self._pressed = beside * (self._links.kind == Kind.JOINT)[:, None] / model.solid.share
        self._patches = np.flatnonzero(self._pressed.any(axis=1))
        self._tied = beside * (self._links.kind == Kind.TIE)[:, None] / model.solid.share
        # A half model's ties along z are balanced by their mirror images.
        self._ways = [across] + ([] if model.solid.mesh.half else [np.array([0, 0, 1.0])])

    def clamp(self, forces: Floats) -> Floats:
        """Return (steps, 2) in N, from link forces (steps, links)."""
        return np.maximum(forces[..., self._patches], 0) @ self._pressed[self._patches]

    def pressure(self, forces: Floats) -> Floats:
        """Return the mean pressure in MPa on the part of each face that touches."""
        return self.clamp(forces) / np.maximum(self.clamp((forces > 0) * self._links.area), 1e-9)

    def shear(self, forces: Floats) -> Floats:
        """Return the shear that service adds; the faces settle while the bolts are tightened."""
        added = forces - self._before
        parts = [(added * (self._links.direction @ way)) @ self._tied for way in self._ways]
        return np.linalg.norm(parts, axis=0)

    def lifted(self, forces: Floats, weights: Floats | None = None) -> Floats:
        """Return the share of each face that does not touch, by area or by other weights."""
        weights = self._links.area if weights is None else weights
        return self.clamp((forces <= 0) * weights) / np.maximum(self.clamp(weights), 1e-9)

    def open(self, forces: Floats) -> Mask:
        """Return whether each face is open, (steps, 2)."""
        lost = self.lifted(forces, self._before)
        return (lost >= LIFTED) | (self.lifted(forces) > 1 - LEAST_CONTACT)

    def opening(self, states: States, steps: Mask) -> tuple[float, int]:
        """Return the least factor on the loads of any of `steps` that opens a face, and that step.

        The step nearest to opening is bisected. The others are then solved once, just below its
        factor, and the search goes on among those that are open there.
        """
        rows, forces = np.flatnonzero(steps), states.link_forces[steps]
        is_open = self.open(forces).any(axis=1)
        floor, factor = (0.0, 1.0) if is_open.any() else (1.0, MOST_SAFETY)
        if is_open.any():
            rows, forces = rows[is_open], forces[is_open]
        width = (factor - floor) / 2**_HALVINGS
        hint = floor + (factor - floor) * (0.5 if is_open.any() else 0.125)
        while True:
            first = self.nearest_to_opening(forces)
            row = int(rows[first])
            low = self._bisect(states, row, forces[[first]], (floor, hint, factor), width)
            hint = max(low - _NEAR_WIDTHS * width, floor)
            rows, forces, factor = rows[rows != row], forces[rows != row], low
            if factor == floor or not len(rows):
                return factor, row
            forces = self._scaled(states, rows, factor, forces)
            is_open = self.open(forces).any(axis=1)
            if not is_open.any():
                return factor, row
            rows, forces = rows[is_open], forces[is_open]

    def _bisect(
        self, states: States, row: int, trial: Floats, factors: Sequence[float], width: float
    ) -> float:
        """Return the greatest factor found shut. `factors` are both bounds, with a hint between."""
        low, probe, high = factors
        shut, opened = low, high
        while high - low > 1.01 * width:
            if shut < probe < opened:
                trial = self._scaled(states, np.array([row]), probe, trial)
                shut, opened = (shut, probe) if self.open(trial).any() else (probe, opened)
            probe = (low + high) / 2
            low, high = probe if probe <= shut else low, probe if probe >= opened else high
        return low

    def nearest_to_opening(self, forces: Floats) -> int:
        """Return the step with the least clamp force, an open one if there is any."""
        return int(np.lexsort((self.clamp(forces).min(axis=1), ~self.open(forces).any(axis=1)))[0])

    def _scaled(self, states: States, rows: Ints, factor: float, guess: Floats) -> Floats:
        return self._contact.overloaded(states, rows, factor, self.gaps, guess).link_forces
