"""Show that the tests of the margins can fail: `python scripts/mutate_margins.py [ROUND ...]`.

Each round puts faults into a temporary copy of the project and runs `tests/margins` there. The
faults of a round touch separate margins, and each must fail its own tests by an assertion.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

ROOT = Path(__file__).parents[1]


class Fault(NamedTuple):
    """A change of text in a file of the package, and the tests that must each catch it."""

    name: str
    file: str
    old: str
    new: str
    tests: tuple[str, ...]


def before(name: str, file: str, text: str, factor: float, *tests: str) -> Fault:
    """Return the fault that multiplies an expression by a factor."""
    return Fault(f"{name} times {factor}", file, text, f"{factor} * {text}", tests)


JOINT, BOLTS = "assess/joint.py", "formulas/bolts.py"
ERROR = "mesh error", "assess/hot_spots.py", "100 * stress_error("
ROUNDS = {
    "gross": [
        before("slip", JOINT, "friction * clamp", 3, "test_joint_slip"),
        before("bolt yield", JOINT, "bolts.material.yield_strength_mpa", 3, "test_bolt_yielding"),
        before("roundness", "assess/bearings.py", "bore.film_mm /", 3, "test_roundness"),
        before("pin yield", "assess/pin.py", "pin.material.yield_strength", 3, "test_pin_yielding"),
        Fault(
            "out-of-plane buckling times 1.5",
            "fe/buckling.py",
            "float(1 / inverses[i])",
            "float((1.25 - self._parity / 4) / inverses[i])",
            ("test_buckling[out_of_plane]",),
        ),
        Fault(
            "no bending in thread fatigue",
            JOINT,
            "tension + bending",
            "tension + 0 * bending",
            ("test_thread_fatigue",),
        ),
        before("rolled-thread endurance", BOLTS, "limit * (2 -", 9, "test_a_thread_rolled"),
        before(*ERROR, 0, "test_mesh_error"),
    ],
    # Alone, since it moves the margins of the joint as well.
    "preload": [
        Fault(
            "low preload equal to nominal",
            JOINT,
            "solve(forces.low(gain))",
            "solve(forces.nominal)",
            ("test_preload[low]",),
        ),
    ],
    "slight": [
        Fault(
            "every margin times 1.1",
            "assess/verdict.py",
            "s.value, need",
            "1.1 * s.value, need",
            (
                *("test_yielding", "test_fatigue", "test_pin_yielding", "test_buckling"),
                *("test_bolt_yielding", "test_thread_fatigue", "test_a_thread_rolled"),
                *("test_joint_opening", "test_joint_slip", "test_roundness"),
            ),
        ),
        before(*ERROR, 0.9, "test_mesh_error"),
    ],
}


def failures(faults: list[Fault]) -> dict[str, bool]:
    """Return whether each test fails an assertion, in a copy with these faults."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("rodfea", "tests", "geometry", "loadcases"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        for fault in faults:
            path = copy / "rodfea" / fault.file
            text = path.read_text(encoding="utf-8")
            if text.count(fault.old) != 1:
                sys.exit(f"{fault.file} must hold {fault.old!r} once; update {fault.name!r}")
            path.write_text(text.replace(fault.old, fault.new), encoding="utf-8")
        chosen = " or ".join(test for fault in faults for test in fault.tests)
        command = [sys.executable, "-m", "pytest", "tests/margins", "-k", chosen]
        subprocess.run(
            [*command, "--junitxml=tests.xml"],
            cwd=copy,
            env=os.environ | {"PYTHONPATH": folder},
            stdout=subprocess.DEVNULL,
            check=False,
        )
        return {
            case.attrib["name"]: any(
                failure.attrib["message"].startswith(("assert", "AssertionError"))
                for failure in case.iter("failure")
            )
            for case in ElementTree.parse(copy / "tests.xml").iter("testcase")
        }


def main(rounds: list[str]) -> int:
    """Print what caught each fault, and return 1 if any was missed."""
    if set(rounds) - set(ROUNDS):
        sys.exit(f"the rounds are {', '.join(ROUNDS)}")
    missed = False
    for name in rounds or ROUNDS:
        failed = failures(ROUNDS[name])
        for fault in ROUNDS[name]:
            for test in fault.tests:
                cases = [fails for case, fails in failed.items() if case.startswith(test)]
                caught = bool(cases) and all(cases)
                missed |= not caught
                outcome = "caught" if caught else "MISSED"
                print(f"{outcome}: {fault.name}; {sum(cases)} of {len(cases)} {test} failed")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
