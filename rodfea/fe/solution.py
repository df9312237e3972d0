"""The solved cycle: displacements and stresses at every angle of every operating point."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rodfea.arrays import Floats, Ints, Mask
from rodfea.engine.load_table import LoadTable
from rodfea.fe.element import batches
from rodfea.fe.model import Model
from rodfea.fe.recovery import Recovery
from rodfea.fe.tensors import DEVIATOR

_MOST_KEPT = 60_000_000
"""Values of modal stress, which are 240 MB."""
_POINTS_AT_ONCE = 4
"""One wide product of matrices is quicker than several narrow ones."""


@dataclass(frozen=True)
class PointSolution:
    """One operating point, a row for each row of its load table."""

    table: LoadTable
    weights: Floats
    """(steps, modes): how much of each of the solution's modes is in each step."""
    link_forces: Floats
    """(steps, links) in N, compression positive."""
    pin_travel_mm: Floats
    """(steps,), of the piston-pin axis along y."""
    equilibrium_error: float
    """The worst force residual, on any node or on the whole rod, over the peak force."""
    on_film: bool = False
    """Whether the forces of the big end's links are an oil film's pressure on their patches. They
    are then given, of either sign, and have nothing to do with those links' stiffness or gaps."""


@dataclass(frozen=True)
class Solution:
    """Fields of the meshed part. Stresses are in MPa at the sites of `recovery`.

    The steps of all points differ from the assembled rod by mixes of far fewer displacement
    modes than there are steps, so only those modes are solved for and kept.

    Everything is in rod axes. Displacements are in mm, (nodes, 3). Stresses are positive in
    tension, with six components in the order of `rodfea.fe.tensors`. A `point` is the name of an
    operating point, and a `step` the index of a row of its load table.
    """

    model: Model
    assembled: Floats
    """(nodes, 3): the displacement from fits and preload alone, in mm."""
    assembled_forces: Floats
    """(links,)."""
    modes: Floats
    """(nodes, 3, modes), single precision."""
    cycles: dict[str, PointSolution]
    solver: str

    @property
    def on_film(self) -> bool:
        """Whether oil films load the big end in place of its struts: at all points, or at none."""
        return any(cycle.on_film for cycle in self.cycles.values())

    @cached_property
    def recovery(self) -> Recovery:
        """The sites, and the map from displacements to their stresses."""
        return Recovery.of(self.model.solid)

    def only(self, points: Iterable[str], recovery: Recovery) -> "Solution":
        """Return some of the points, with a `recovery` of this solid that was made already."""
        part = replace(self, cycles={name: self.cycles[name] for name in points})
        vars(part)["recovery"] = recovery
        return part

    @cached_property
    def assembled_stress(self) -> Floats:
        """(sites, 6), from fits and preload alone."""
        return self.recovery.state(self.assembled, self.model.strains)

    def movement(self, point: str, step: int) -> Floats:
        """Return the displacement (nodes, 3) of one step from the assembled rod."""
        weights = self.cycles[point].weights[step]
        return (self.modes.reshape(-1, len(weights)) @ weights).reshape(-1, 3).astype(float)

    def displacement(self, point: str, step: int) -> Floats:
        """Return the whole displacement (nodes, 3) of one step, from the mesh as drawn."""
        return self.assembled + self.movement(point, step)

    def displacement_of(self, nodes: Ints, point: str, step: int) -> Floats:
        """Return `displacement` with NaN at all but some nodes, which is far quicker."""
        found = np.full(self.assembled.shape, np.nan)
        found[nodes] = self.assembled[nodes] + self.modes[nodes] @ self.cycles[point].weights[step]
        return found

    def stress(self, point: str, step: int) -> Floats:
        """Return the stress (sites, 6) of one step."""
        return self.recovery.state(self.displacement(point, step), self.model.strains)

    @cached_property
    def _kept(self) -> tuple[Ints, Mask, Floats]:
        """Each site's row, or -1; whether it is filled; and the rows of `modal_stress`."""
        count, chosen = self.modes.shape[2], self.recovery.normals.any(axis=1)
        chosen &= np.cumsum(chosen) * 6 * count <= _MOST_KEPT
        rows = np.where(chosen, np.cumsum(chosen) - 1, -1)
        return rows, np.zeros_like(chosen), np.empty((chosen.sum(), 6, count), self.modes.dtype)

    def modal_stress(self, sites: Ints) -> Floats:
        """Return the stress (sites, 6, modes). The surface's is kept, since much else reads it."""
        rows, filled, kept = self._kept
        known = filled[sites]
        if known.all():
            return kept[rows[sites]]
        found = self.recovery.stress(self.modes, sites)
        new = ~known & (rows[sites] >= 0)
        kept[rows[sites[new]]], filled[sites[new]] = found[new], True
        return found

    def histories(self, sites: Ints) -> dict[str, Floats]:
        """Return each point's stresses (sites, steps, 6), in single precision."""
        found = self._mixed(self.modal_stress(sites), self.assembled_stress[sites], None, 1)
        return {name: stress.swapaxes(1, 2) for name, stress in found}

    def von_mises(
        self, sites: Ints, steps: Mapping[str, Ints] | None = None
    ) -> Iterator[tuple[str, Floats]]:
        """Yield each point's name and von Mises stress (sites, steps), at all or chosen steps."""
        modal = DEVIATOR.astype(np.float32) @ self.modal_stress(sites)
        base = self.assembled_stress[sites] @ DEVIATOR.T
        for name, stress in self._mixed(modal, base, steps, _POINTS_AT_ONCE):
            yield name, np.sqrt(np.einsum("sct,sct->st", stress, stress))

    def _mixed(
        self, modal: Floats, base: Floats, steps: Mapping[str, Ints] | None, at_once: int
    ) -> Iterator[tuple[str, Floats]]:
        """Yield each point's (sites, components, steps), from those of the modes and of rest."""
        names, base = list(steps or self.cycles), base.astype(np.float32)[..., None]
        for some in (names[part] for part in batches(len(names), at_once)):
            weights = [self.cycles[n].weights[steps[n] if steps else slice(None)] for n in some]
            stress = modal.reshape(base.size, -1) @ np.vstack(weights).T
            stress = stress.reshape(*base.shape[:2], -1)
            stress += base
            ends = np.cumsum([len(one) for one in weights[:-1]], dtype=int)
            yield from zip(some, np.split(stress, ends, axis=2), strict=True)

    def batches(self, count: int) -> Iterator[slice]:
        """Split a number of sites into slices whose `histories` are small enough to cache."""
        steps = max(len(cycle.weights) for cycle in self.cycles.values())
        return batches(count, max(32, 60_000 // steps))

    def sweep(self, sites: Ints) -> Iterator[tuple[slice, dict[str, Floats]]]:
        """Yield `histories` for one slice of `sites` after another."""
        return ((batch, self.histories(sites[batch])) for batch in self.batches(len(sites)))
