"""rslab's supernodal LDLᵀ, which has wheels for the platforms that MKL lacks."""

from typing import ClassVar

import numpy as np
import rslab
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rodfea.arrays import Floats, Ints
from rodfea.errors import AnalysisError
from rodfea.fe.element import batches
from rodfea.threads import cores

_BLOCK = 48


class Rslab:
    """A `Factor` whose flexibility takes a solve for each link.

    Each body is factorised apart, so a link costs a solve only in the bodies that it touches.
    """

    name: ClassVar = "rslab"
    bytes_per_unknown: ClassVar = (7300.0, 85.0)

    def __init__(self, upper: sparse.csr_array, rows: sparse.csr_array) -> None:
        count, body = connected_components(upper, directed=False)
        self._bodies: list[tuple[Ints, rslab.Ldlt]] = []
        self._rows, self.flexibility = rows, np.zeros((rows.shape[0],) * 2)
        for number in range(count):
            own = np.flatnonzero(body == number)
            factor = _factorise(upper if count == 1 else upper[own][:, own])
            self._bodies.append((own, factor))
            tips = rows[:, own]
            touching = np.flatnonzero(np.diff(tips.indptr))
            for block in batches(len(touching), _BLOCK):
                moved = factor.solve_many(tips[touching[block]].T.toarray())
                self.flexibility[:, touching[block]] += tips @ moved
        self.flexibility = (self.flexibility + self.flexibility.T) / 2

    def solve(self, loads: Floats) -> Floats:
        """See `Factor.solve`."""
        result = np.empty(loads.shape)
        for own, factor in self._bodies:
            result[own] = factor.solve_many(loads[own])
        return result

    def push(self, forces: Floats) -> Floats:
        """See `Factor.push`."""
        return self.solve(self._rows.T @ forces)

    def release(self) -> None:
        """See `Factor.release`."""
        del self._bodies


def _factorise(upper: sparse.csr_array) -> rslab.Ldlt:
    loose = "the stiffness matrix could not be factorised; a part of the rod may be loose"
    try:
        factor = rslab.ldlt(upper.T, ordering="metis", threads=cores())
    except RuntimeError as error:
        raise AnalysisError(loose) from error
    if factor.inertia[0] < upper.shape[0]:
        raise AnalysisError(loose)
    return factor
