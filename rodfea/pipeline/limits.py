"""Refusing a mesh that this machine cannot solve, before the time is spent."""

from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from rodfea.errors import InputError
from rodfea.pipeline.weighing import body_of
from rodfea.schema.case import Case
from rodfea.schema.measurements import read_measured

if TYPE_CHECKING:
    from rodfea.fe.solvers.factor import Factor

MOST_UNKNOWNS = 5_000_000
_UNKNOWNS_PER_CUBE = 20
"""What a cube with the mesh size as its edge holds at the least; fillets add to it."""
_SURELY_SMALL = 80
"""A rod this many elements long needs no estimate before meshing."""


def solver() -> "type[Factor]":
    """Load the sparse solver, which takes a while."""
    from rodfea.fe.solvers.factor import choose_solver

    return choose_solver()


def needed_bytes(unknowns: float) -> float:
    """Estimate a run's peak memory with the solver in use."""
    steady, growing = solver().bytes_per_unknown
    return 0.5e9 + unknowns * (steady + growing * unknowns ** (1 / 3))


def available_bytes() -> float:
    """Return the free memory, or the container's limit if that is less."""
    try:
        limit = float(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii"))
    except (OSError, ValueError):
        limit = float("inf")
    return min(psutil.virtual_memory().available, limit)


def meshed_share(case: Case) -> float:
    """Return the share of the rod that will be meshed."""
    cad = case.rod.cad
    return 0.5 if case.mesh.symmetry and (not cad or read_measured(cad.file).symmetric) else 1.0


def check_mesh_size(case: Case) -> None:
    """Refuse a mesh size that is far too fine, without meshing."""
    size, rod = case.mesh.size_mm, case.rod
    if size < rod.rod.length_mm / _SURELY_SMALL:
        volume = body_of(rod).mass_t / (rod.material.density_kg_m3 * 1e-12)
        check_unknowns(case, _UNKNOWNS_PER_CUBE * volume / size**3 * meshed_share(case))


def check_unknowns(case: Case, unknowns: float) -> None:
    """Refuse a number of unknowns that does not fit, suggesting a mesh size that does."""
    free, size = available_bytes(), case.mesh.size_mm
    fitting = unknowns
    while fitting > 1000 and (fitting > MOST_UNKNOWNS or needed_bytes(fitting) > free):
        fitting *= 0.9
    if fitting < unknowns:
        raise InputError(
            f"{case.source.case_path}: mesh.size_mm: {size:g} mm gives at least {unknowns:,.0f} "
            f"unknowns and needs about {needed_bytes(unknowns) / 1e9:,.1f} GB; {free / 1e9:.1f} GB "
            f"is free, and the limit is {MOST_UNKNOWNS:,} unknowns. "
            f"Try --set mesh.size_mm={1.25 * size * (unknowns / fitting) ** (1 / 3):.2g}"
        )
