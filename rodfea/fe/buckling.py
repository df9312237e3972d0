"""Linear buckling: the factor on a state's loads at which the stiffness runs out."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, lobpcg

from rodfea.arrays import Floats
from rodfea.cad.meshes import Mesh
from rodfea.errors import AnalysisError
from rodfea.fe import assembly
from rodfea.fe.links import Kind, Links, join
from rodfea.fe.model import AXIAL_FACES
from rodfea.fe.solution import Solution
from rodfea.fe.struts import axial_hold
from rodfea.fe.supports import held_on_cut
from rodfea.fe.two_level import CoarseModel, Corners, LocalModel
from rodfea.threads import in_parallel

Softening = Callable[[Floats], Floats]
"""From displacements (unknowns, columns) to the forces by which the loads help them along."""
_RESIDUAL = 4e-3
"""Of a mode of unit energy, scaled by the diagonal. A factor's error is a few times its square."""
_NEAR = 5.0
"""A factor above this matters less, so its error may grow in proportion to it."""
_LOOSEST = 3e-2
_OTHERS = 0.2
_MOST_ITERATIONS = 500
_NOT_FOUND = "the buckling modes were not found; try another mesh.size_mm"
# Convergence is checked here. A filter set round the call would not be safe among threads.
warnings.filterwarnings("ignore", "(Exited|Failed|eigh failed)", UserWarning, __name__)


@dataclass(frozen=True)
class Mode:
    """A buckling mode."""

    factor: float
    shape: Floats
    """(nodes, 3), with a largest movement of 1."""
    parity: int
    """-1 where the unmeshed half moves against the mirror image of the meshed one."""


class Eigenproblem:
    """K x = λ S x, for the stiffness K of a body on two-way links and the loads' softening S.

    The mesh is not factorised. Its corner nodes give first shapes, and then precondition Knyazev's
    LOBPCG, with Jacobi's diagonal and the links for what they cannot show.
    """

    def __init__(
        self,
        mesh: Mesh,
        upper: sparse.csr_array,
        corners: Corners,
        links: Links,
        soften: Softening,
        parity: int = 1,
    ) -> None:
        held = held_on_cut(mesh, parity)
        self._upper, self._spread, self._parity = upper, corners.spread, parity
        self._coarse, self._free = CoarseModel(corners, links, held), ~held.reshape(-1, 1)
        self._springs = links.matrix().multiply(np.sqrt(links.stiffness)[:, None]).tocsr()
        self._soften, self._diagonal = soften, upper.data[upper.indptr[:-1], None]
        self._local = LocalModel(self._diagonal, self._springs.multiply(self._free.T).tocsr())
        self._smooth: dict[int, Floats] = {}

    def estimates(self, count: int) -> list[Mode]:
        """Return the lowest modes of the corner nodes, whose factors are too high."""
        spread, size = self._spread, self._spread.shape[1]
        start = self._any_shapes(1)[:, 0]
        operator = LinearOperator((size, size), matvec=self._deflect, dtype=float)
        try:
            inverses, shapes = eigs(
                operator, count, which="LR", v0=start, ncv=3 * count + 1, tol=0.1, maxiter=100
            )
        except ArpackError as error:
            raise AnalysisError(_NOT_FOUND) from error
        return self._modes(inverses.real, self._free * (spread @ (shapes.real + shapes.imag)))

    def refined(self, estimates: list[Mode], near: float = math.inf) -> list[Mode]:
        """Return as many of the mesh's own lowest modes, less exactly if all are above `near`."""
        if not estimates:
            return []
        # Scaled so, the residual has no unit.
        scale = (self._diagonal + self._springs.power(2).sum(axis=0)[:, None]) ** -0.5
        factor, spread = estimates[0].factor, self._spread

        def precondition(residual: Floats) -> Floats:
            forces = residual / scale
            moved = spread @ self._coarse.solve(spread.T @ forces) + self._local.solve(forces)
            return self._free * moved / scale

        # Four-node elements are far too stiff for a thin wall's twisting, so their lowest mode
        # need not be the mesh's. Some of every smooth shape is added, for the lowest to grow from.
        others = self._free * (spread @ self._any_shapes(len(estimates)))
        start = np.column_stack([mode.shape.ravel() for mode in estimates])
        shapes = (start + _OTHERS * others / np.abs(others).max(axis=0)) / scale
        inverses = factor / np.array([mode.factor for mode in estimates])
        reached = math.inf
        # The estimates are too high, so the residual that they allow may turn out too great.
        while 1.5 * (allowed := _allowed_residual(factor / inverses.max() / near)) < reached:
            inverses, shapes, residuals = lobpcg(
                lambda shape: factor * scale * self._softening(scale * shape),
                shapes,
                B=lambda shape: scale * self._stiffness(scale * shape),
                M=precondition,
                tol=allowed * inverses.min(),
                maxiter=_MOST_ITERATIONS,
                retResidualNormsHistory=True,
            )
            reached = np.max(residuals[-1] / inverses)
            if not (inverses.min() > 0 and reached < 2 * allowed):
                raise AnalysisError(_NOT_FOUND)
            reached = min(reached, allowed)
        return self._modes(inverses / factor, scale * shapes)

    def _deflect(self, shapes: Floats) -> Floats:
        """One step of inverse iteration on the corners."""
        spread = self._spread
        forces = self._softening(self._free * (spread @ shapes.reshape(len(shapes), -1)))
        return self._coarse.solve(spread.T @ forces)

    def _any_shapes(self, count: int) -> Floats:
        if count not in self._smooth:
            random = np.random.default_rng(0).standard_normal((self._spread.shape[1], count))
            self._smooth[count] = self._deflect(self._deflect(random))
        return self._smooth[count]

    def _softening(self, shapes: Floats) -> Floats:
        return self._free * self._soften(shapes)

    def _stiffness(self, shapes: Floats) -> Floats:
        forces = self._upper @ shapes + self._upper.T @ shapes - self._diagonal * shapes
        return self._free * (forces + self._springs.T @ (self._springs @ shapes))

    def _modes(self, inverses: Floats, shapes: Floats) -> list[Mode]:
        units = shapes / np.take_along_axis(shapes, np.abs(shapes).argmax(axis=0)[None], axis=0)
        return [
            Mode(float(1 / inverses[i]), units[:, i].reshape(-1, 3), self._parity)
            for i in np.argsort(-inverses)
            if inverses[i] > 0
        ]


def _allowed_residual(remoteness: float) -> float:
    return min(_RESIDUAL * math.sqrt(max(remoteness, 1)), _LOOSEST)


def rod_modes(
    solution: Solution, upper: sparse.csr_array, point: str, step: int
) -> dict[str, Mode]:
    """Return the lowest linear (eigenvalue) buckling modes under the loads of one step.

    The links stay open or closed as they are in that step, and both bores are held along their
    pins. The fits and the preload do not grow with the factor, and are left out. A half model's
    cut is held the other way for the out-of-plane mode.

    Parameters
    ----------
    solution, upper
        The solved cycle, and the upper triangle of its solid's stiffness matrix.
    point, step
        The operating point, and the index of a row of its load table.

    Returns
    -------
    dict
        `in_plane` (bowing along x of the rod axes) and `out_of_plane` (along z). A mode's factor
        multiplies the step's loads. A plane in which no positive factor is found is left out.
    """
    model, forces = solution.model, solution.cycles[point].link_forces[step]
    mesh, length = model.solid.mesh, model.layout.body.length_mm
    stress = assembly.stress_stiffness(model.solid, solution.movement(point, step))
    corners, closed = Corners.of(model.solid), (forces > 0) | model.links.two_way
    axis_y = np.where(model.links.kind == Kind.BIG_STRUT, -length, 0)
    radius = np.hypot(model.links.position[:, 0], model.links.position[:, 1] - axis_y)

    def problem(parity: int) -> Eigenproblem:
        links = model.links if parity > 0 else model.links.opposed()
        # A squeezed strut helps its tip round the bore, so the load keeps passing through the pin.
        sideways = replace(links, direction=np.cross([0, 0, 1.0], links.direction)).matrix()
        helping = forces * links.struts * np.where(links.kind == Kind.BOSS_STRUT, -1, 1) / radius

        def soften(shapes: Floats) -> Floats:
            in_solid = (stress @ shapes.reshape(len(mesh.points), -1)).reshape(shapes.shape)
            return sideways.T @ (helping[:, None] * (sideways @ shapes)) - in_solid

        axial = () if mesh.half and parity == 1 else AXIAL_FACES
        stiff = links.stiffness.max()
        holds = [axial_hold(mesh, mesh.faces[name], stiff) for name in axial if name in mesh.faces]
        held = join([links.only(closed), *holds])
        return Eigenproblem(mesh, upper, corners, held, soften, parity)

    def lowest(parity: int) -> list[Mode]:
        found = problem(parity)
        return found.refined(found.estimates(1), _NEAR)

    if mesh.half:
        planes = dict(zip(("in_plane", "out_of_plane"), in_parallel(lowest, (1, -1)), strict=True))
    else:
        planes = _by_plane(problem(1))
    return {
        plane: replace(modes[0], shape=modes[0].shape.astype(np.float32))
        for plane, modes in planes.items()
        if modes
    }


def _by_plane(problem: Eigenproblem) -> dict[str, list[Mode]]:
    """Sort a whole model's lowest modes, taking as many as it needs to reach both planes."""
    for count in (3, 12):
        estimates = problem.estimates(count)
        kinds = [_in_plane(mode) for mode in estimates]
        if len(set(kinds)) == 2:
            estimates = estimates[: kinds.index(not kinds[0]) + 1]
            break
    modes = problem.refined(estimates, _NEAR)
    return {
        "in_plane": [mode for mode in modes if _in_plane(mode)],
        "out_of_plane": [mode for mode in modes if not _in_plane(mode)],
    }


def _in_plane(mode: Mode) -> bool:
    across_x, _, along_z = np.linalg.norm(mode.shape, axis=0)
    return bool(across_x > along_z)
