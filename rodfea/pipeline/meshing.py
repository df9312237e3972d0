"""The first stage of a run. It imports little, so that gmsh can start early."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from rodfea.cad.build import mesh_rod
from rodfea.cad.meshes import MeshedRod, Refinement
from rodfea.pipeline.limits import check_mesh_size, check_unknowns
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case


def mesh_case(case: Case, stages: Stages, refinements: Sequence[Refinement] = ()) -> MeshedRod:
    """Mesh the rod, unless the result would be too large to solve."""
    check_mesh_size(case)
    with stages("mesh", "Building and meshing the rod"), ThreadPoolExecutor(1) as pool:
        loading = pool.submit(_load_mkl)  # MKL loads while gmsh works in its own process.
        meshed = mesh_rod(
            case.rod, case.mesh.size_mm, symmetry=case.mesh.symmetry, refinements=refinements
        )
        loading.result()
    check_unknowns(case, meshed.mesh.points.size)
    return meshed


def _load_mkl() -> None:
    from rodfea.fe.solvers.factor import load_mkl

    load_mkl()
