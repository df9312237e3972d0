"""What is stored of the FE model and its solution."""

from typing import TypedDict

from rodfea.cad.meshes import BoltAxis, Layout, Mesh
from rodfea.engine.body import Body
from rodfea.engine.load_table import LoadTable
from rodfea.fe.links import Links
from rodfea.fe.model import Contacts, Model
from rodfea.fe.solid import Solid
from rodfea.fe.solution import PointSolution, Solution
from rodfea.results.records import Record

RECORDS = (
    Record(Body, "length_mm mass_t centroid_x_mm centroid_y_mm inertia_t_mm2"),
    Record(
        LoadTable,
        """speed_rpm crank_angle_deg on_grid pressure_bar rod_angle_rad accel_x_mm_s2 accel_y_mm_s2
        omega_rad_s alpha_rad_s2 small_end_fx_n small_end_fy_n big_end_fx_n big_end_fy_n
        side_force_n crank_torque_nm volume_cm3""",
    ),
    Record(Mesh, "points tets part faces half min_scaled_jacobian"),
    Record(BoltAxis, "origin seat_mm thread_mm waist_mm"),
    Record(Layout, "body shank_y_mm joint_normal bolts"),
    Record(Solid, "mesh materials"),
    Record(Links, "kind weights direction position area stiffness gap", added={"mirrored": None}),
    Record(
        Model,
        "solid layout links strains struts preload_n",
        added={"contacts": None, "eccentricity_mm": 0.0},
    ),
    Record(
        Contacts,
        """bed_mpa_per_mm interference_mm pressed_pin boss_gap_mm boss_clearance_mm
        boss_bed_mpa_per_mm""",
    ),
    Record(
        PointSolution,
        "table weights link_forces pin_travel_mm equilibrium_error",
        added={"on_film": False},
    ),
    Record(Solution, "model assembled assembled_forces modes cycles solver"),
)


class MassSummary(TypedDict):
    """`mass`, from the solids."""

    total_kg: float
    reciprocating_kg: float
    rotating_kg: float
    centroid_from_big_end_mm: float
    inertia_kg_m2: float


class BalanceSummary(TypedDict):
    """`balance`."""

    second_order_percent: float | None


class MeshSummary(TypedDict):
    """`mesh`, as solved."""

    size_mm: float
    half_model: bool
    elements: int
    nodes: int
    unknowns: int
    min_scaled_jacobian: float


class StrutSummary(TypedDict):
    """`struts`."""

    design_force_n: float | None
    small_end_area_mm2: float
    big_end_area_mm2: float
