"""How the small end's stress depends on the contact model and on its settings.

Run by `make contact-study`, in about five minutes. It prints the tables of docs/contact.md.
"""

import sys
from pathlib import Path

import numpy as np

from rodfea.assess.fatigue import assess_fatigue
from rodfea.assess.formula_vs_fe import compare
from rodfea.assess.hot_spots import hot_spots
from rodfea.cad.meshes import Part
from rodfea.case.loading import load_case
from rodfea.fe.tensors import projector
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages

CASE = Path(__file__).parents[1] / "loadcases" / "zetor1504-thesis.toml"
REAL = {
    "format": 2,
    "model.pin": "elastic",
    "model.fits": "sliding",
    "struts.big_end.film_mm": None,
    "small_end.clearance_mm": 0.03,
}
VARIANTS = {
    "rigid pin, bonded bush": {},
    "real contact": REAL,
    "doubled grid": REAL | {"struts.small_end.around": 96, "struts.small_end.rows": 16},
    "links ten times stiffer": REAL | {"model.contact_stiffness": 10},
    "bosses half as stiff": REAL | {"pin.boss_modulus_mpa": 37_500},
    "bosses twice as stiff": REAL | {"pin.boss_modulus_mpa": 150_000},
}


def bore_hoop(at_rest, step):
    """Return the change of hoop stress in the eye's bore, within 4° of 90° and 8 mm of z = 0."""
    recovery = at_rest.recovery
    x, y, z = recovery.points.T
    near = (np.abs(np.hypot(x, y) - 22) < 0.01) & (np.abs(y) < 22 * np.sin(np.radians(4)))
    sites = np.flatnonzero(near & (z < 8) & (recovery.part == Part.ROD))
    around = np.column_stack([-y, x, 0 * z])[sites] / 22
    stress = recovery.state(at_rest.movement("", step), {})[sites]
    return np.sum(stress * projector(around, around), axis=1).mean()


def main(names):
    meshed = None
    for name in names or VARIANTS:
        case = load_case(CASE, {"engine.step_deg": 90, "fatigue.method": "fkm"} | VARIANTS[name])
        meshed = meshed or mesh_case(case, Stages())
        restart = solve_case(case, meshed, Stages())
        solution = restart.solution
        zones = restart.zones
        peaks = {
            point: spots["small_end"].von_mises_mpa
            for point, spots in hot_spots(solution, zones, restart.envelopes).items()
        }
        safety = assess_fatigue(case, solution, zones).regions["small_end"].safety
        print(f"\n{name}: fatigue safety {safety:.3f}")
        print("  hot spots:", ", ".join(f"{point} {mpa:.1f}" for point, mpa in peaks.items()))
        print(f"  bore at 90°, in tension: {bore_hoop(restart.at_rest, 1):.1f}")
        for row in compare(case, solution, restart.at_rest).rows:
            if row.section == "eye":
                print(
                    f"  {row.name}: formula {row.formula_mpa:.1f}, FE {row.fe_mpa:.1f}", flush=True
                )


if __name__ == "__main__":
    main(sys.argv[1:])
