"""Intel MKL's PARDISO.

pypardiso finds and loads the library. Its own calls cannot return a Schur complement and copy
the matrix for every solve, so the routine is called directly.
"""

import ctypes
import weakref
from typing import ClassVar

import numpy as np
from pypardiso import ps
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.errors import AnalysisError

FACTORISE, SOLVE, _FORWARD, _BACKWARD, _RELEASE = 12, 33, 331, 333, -1
_POSITIVE_DEFINITE = 2
_OUT_OF_MEMORY = (-2, -9)
_pardiso = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 16)(("pardiso", ps.libmkl))


class Handle:
    """PARDISO's state for one matrix."""

    def __init__(self, matrix: sparse.csr_array, border: Ints) -> None:
        self.matrix, self.border = matrix, border
        self.memory = np.zeros(64, dtype=np.int64)
        self.options = np.zeros(64, dtype=np.int32)
        # By the manual's one-based numbers: no defaults, METIS, no iterative refinement (it
        # costs six times the solve and gains nothing), zero-based indices, Schur complement.
        for number, value in {1: 1, 2: 2, 8: 0, 35: 1, 36: 2 * int(border.max())}.items():
            self.options[number - 1] = value

    def call(self, phase: int, loads: Floats, result: Floats, columns: int = 1) -> None:
        """Run one phase; `loads` and `result` hold one column after another."""
        size = self.matrix.shape[0]
        one, kind, step, rows, count, quiet, status = (
            np.array(value, dtype=np.int32)
            for value in (1, _POSITIVE_DEFINITE, phase, size, columns, 0, 0)
        )
        matrix = (self.matrix.data, self.matrix.indptr, self.matrix.indices)
        problem = (self.memory, one, one, kind, step, rows, *matrix, self.border)
        arguments = (*problem, count, self.options, quiet, loads, result, status)
        _pardiso(*(argument.ctypes.data for argument in arguments))
        if status in _OUT_OF_MEMORY:
            raise MemoryError("PARDISO")
        if status:
            raise AnalysisError(
                f"the stiffness matrix could not be factorised (PARDISO error {status}); "
                "a part of the rod may be loose"
            )


class Pardiso:
    """A `Factor` whose flexibility is the Schur complement of the bordered matrix."""

    name: ClassVar = "PARDISO"
    bytes_per_unknown: ClassVar = (5500.0, 75.0)

    def __init__(self, upper: sparse.csr_array, rows: sparse.csr_array) -> None:
        self._size, count = upper.shape[0], rows.shape[0]
        border = (np.arange(self._size + count) >= self._size).astype(np.int32)
        matrix, corner = _bordered(upper, rows)
        self._handle = Handle(matrix, border)
        self._free = weakref.finalize(self, self._handle.call, _RELEASE, np.zeros(1), np.zeros(1))
        schur = np.zeros(max(count * count, 1))
        self._handle.call(FACTORISE, np.zeros(len(border)), schur)
        self.flexibility = corner * np.eye(count) - schur[: count * count].reshape(count, count)

    def solve(self, loads: Floats) -> Floats:
        """See `Factor.solve`."""
        size, columns = loads.shape
        block = np.empty((columns, len(self._handle.border)))
        block[:, :size], block[:, size:] = loads.T, 0
        halfway = np.empty_like(block)
        if size == block.shape[1]:
            self._handle.call(SOLVE, block, halfway, columns)
            return halfway.T
        self._handle.call(_FORWARD, block, halfway, columns)
        halfway[:, size:] = 0
        self._handle.call(_BACKWARD, halfway, block, columns)
        return block[:, :size].T

    def push(self, forces: Floats) -> Floats:
        """See `Factor.push`. The factor holds L⁻¹Bᵀ, so the backward substitution is enough."""
        halfway = np.zeros((forces.shape[1], len(self._handle.border)))
        halfway[:, self._size :] = -forces.T
        block = np.empty_like(halfway)
        self._handle.call(_BACKWARD, halfway, block, len(block))
        return block[:, : self._size].T

    def release(self) -> None:
        """See `Factor.release`."""
        self._free()
        del self._handle


def _bordered(upper: sparse.csr_array, rows: sparse.csr_array) -> tuple[sparse.csr_array, float]:
    """Return the upper triangle of [[K, Bᵀ], [B, cI]], and c.

    Its Schur complement is cI - BK⁻¹Bᵀ. c is a hundred times what a slender rod needs to keep
    that positive definite, and still leaves six digits of the stiffest link's flexibility.
    """
    size, count = upper.shape[0], rows.shape[0]
    corner = 1e9 / float(np.median(upper.diagonal()))
    tips = rows.T.tocsr()
    ends = np.repeat(upper.indptr[1:], np.diff(tips.indptr))
    ends = np.append(ends, np.full(count, upper.nnz))
    columns = size + np.append(tips.indices, np.arange(count))
    starts = np.append(upper.indptr + tips.indptr, upper.nnz + tips.nnz + 1 + np.arange(count))
    arrays = (
        np.insert(upper.data, ends, np.append(tips.data, np.full(count, corner))),
        np.insert(upper.indices.astype(np.int32, copy=False), ends, columns),
        starts.astype(np.int32),
    )
    return sparse.csr_array(arrays, shape=(size + count, size + count)), corner
