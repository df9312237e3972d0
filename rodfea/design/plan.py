"""Checking every design of a sweep before any is solved."""

from collections.abc import Sequence
from dataclasses import dataclass

from rodfea import __version__
from rodfea.case.loading import with_overrides
from rodfea.design.evaluation import Evaluation, failure
from rodfea.design.job import Job, case_files, digest, structure
from rodfea.design.local import memory_of
from rodfea.design.variables import Values
from rodfea.errors import InputError
from rodfea.schema.case import Case


@dataclass(frozen=True)
class Plan:
    """The designs of a sweep, by their numbers from 1."""

    case: Case
    designs: dict[int, Values]
    refused: dict[int, Evaluation]
    structures: dict[int, str]
    """Of the designs that can be built. Those with the same one share a factorisation."""
    doubts: dict[int, list[str]]
    """The warnings on a design's inputs that the case itself does not have."""
    bytes_each: float
    """The memory that the largest design needs."""
    fingerprint: str
    """Changes with any input of any design, but not with where the files are kept."""

    def pack(self, number: int) -> Job:
        """Return a design ready to be sent to a worker."""
        case = with_overrides(self.case, self.designs[number])
        # A cluster's worker may still hold the factorisation of an earlier sweep's CAD file.
        return Job(case_files(case), self.fingerprint + self.structures[number])

    def groups(self, numbers: Sequence[int]) -> list[list[int]]:
        """Sort designs into those that share a factorisation."""
        groups: dict[str, list[int]] = {}
        for number in numbers:
            groups.setdefault(self.structures[number], []).append(number)
        return list(groups.values())


def plan_sweep(case: Case, designs: Sequence[Values]) -> Plan:
    """Build each design's case. If none can be built, as with a misspelt key, raise the fault."""
    numbered = dict(enumerate(designs, start=1))
    faults, structures, doubts, contents, memory = {}, {}, {}, [], 0.0
    for number, values in numbered.items():
        try:
            changed = with_overrides(case, values)
        except InputError as error:
            faults[number] = error
            continue
        structures[number] = digest(structure(changed))
        doubts[number] = [text for text in changed.warnings if text not in case.warnings]
        contents.append((number, digest(case_files(changed))))
        memory = max(memory, memory_of(changed))
    if not structures:
        raise InputError(f"--vary: no design can be built. The first is refused for:\n{faults[1]}")
    refused = {number: failure("refused", error) for number, error in faults.items()}
    fingerprint = digest((__version__, list(designs), contents))
    return Plan(case, numbered, refused, structures, doubts, memory, fingerprint)
