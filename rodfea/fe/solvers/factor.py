"""Choosing a sparse solver, and what each must offer."""

import os
from contextlib import suppress
from importlib import import_module
from typing import ClassVar, Protocol

from scipy import sparse

from rodfea.arrays import Floats
from rodfea.errors import InputError

SETTING = "RODFEA_SOLVER"


class Factor(Protocol):
    """A factorised stiffness matrix K, with the rows B that give the link tips' movement."""

    name: ClassVar[str]
    bytes_per_unknown: ClassVar[tuple[float, float]]
    """a and b, where a whole run needs a + b ∛n bytes for each of its n unknowns."""
    flexibility: Floats
    """B K⁻¹ Bᵀ."""

    def __init__(self, upper: sparse.csr_array, rows: sparse.csr_array) -> None:
        """Factorise K, given by its upper triangle."""

    def solve(self, loads: Floats) -> Floats:
        """Return K⁻¹f for loads f (unknowns, columns)."""

    def push(self, forces: Floats) -> Floats:
        """Return K⁻¹Bᵀλ for link forces λ (links, columns)."""

    def release(self) -> None:
        """Free the factor's memory. Only `flexibility` can be used afterwards."""


def load_mkl() -> None:
    """Load PARDISO ahead, if it will be used. Unlike `choose_solver`, this suits a passing thread.

    rslab's memory allocator crashes once the thread that imported it has ended.
    """
    if os.environ.get(SETTING, "").lower() in ("", "pardiso"):
        with suppress(ImportError, OSError):
            import_module("rodfea.fe.solvers.pardiso")


def choose_solver() -> type[Factor]:
    """Load PARDISO where MKL exists, and rslab elsewhere.

    The environment variable RODFEA_SOLVER, set to `pardiso` or `rslab`, forces one. `cholmod`,
    release 1.0.0's name for the solver without MKL, means `rslab`.
    """
    choice = os.environ.get(SETTING, "").lower()
    if choice not in ("", "pardiso", "rslab", "cholmod"):
        raise InputError(f"{SETTING} is {choice!r}; set it to pardiso or rslab, or unset it")
    if choice in ("", "pardiso"):
        try:
            from rodfea.fe.solvers.pardiso import Pardiso
        except (ImportError, OSError) as error:
            if choice:
                raise InputError(
                    f"{SETTING} asks for MKL, which does not load; unset it"
                ) from error
        else:
            return Pardiso
    try:
        from rodfea.fe.solvers.portable import Rslab
    except ImportError as error:
        why = f"{SETTING} asks for the solver without MKL" if choice else "MKL does not load"
        raise InputError(f"{why}, and rslab is not installed; run: pip install rslab") from error
    return Rslab


def factorise(upper: sparse.csr_array, rows: sparse.csr_array | None = None) -> Factor:
    """Factorise a positive definite matrix, given by its upper triangle."""
    return choose_solver()(upper, sparse.csr_array((0, upper.shape[0])) if rows is None else rows)
