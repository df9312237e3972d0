"""The keys that a study varies, as `--vary` gives them, and the designs that they span."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rodfea.case.overrides import parse_settings, split_overrides
from rodfea.errors import InputError

Values = dict[str, Any]
"""A design: the value of each varied key."""
MOST_DESIGNS = 10_000
_FORMS = "write KEY=LOW:HIGH, KEY=LOW:HIGH:COUNT or KEY=A,B,C, as in shank.width_mm=20:26:4"


@dataclass(frozen=True)
class Span:
    """A key that may take any value between two bounds."""

    key: str
    low: float
    high: float

    def at(self, share: float) -> float:
        """Return the value at a share of the range, rounded to a thousandth of it or finer."""
        width = self.high - self.low
        value = round(self.low + float(share) * width, 3 - math.floor(math.log10(width)))
        return _tidy(min(max(value, self.low), self.high))

    def share(self, value: float) -> float:
        """Return the share of the range at which a value lies."""
        return (value - self.low) / (self.high - self.low)

    def place(self, value: float) -> float:
        """Return the share on a logarithmic scale, if the values are positive, as sizes are."""
        if self.low <= 0 or value <= 0:
            return self.share(value)
        return math.log(value / self.low) / math.log(self.high / self.low)

    def value(self, place: float) -> float:
        """Return the value at a `place`, rounded as by `at`."""
        if self.low <= 0:
            return self.at(place)
        return self.at(self.share(self.low * (self.high / self.low) ** place))


@dataclass(frozen=True)
class Choice:
    """A key that takes each of a list of values."""

    key: str
    values: Sequence[Any]

    def at(self, share: float) -> Any:
        """Return the value at a share, below 1, of the list."""
        return self.values[int(share * len(self.values))]


def parse_variables(options: Sequence[str]) -> list[Span | Choice]:
    """Read the `--vary` options. Whether a case has their keys is not checked here."""
    if not options:
        raise InputError(f"--vary: is missing; {_FORMS}")
    variables = [_variable(option) for option in options]
    keys = [tuple(map(tuple, split_overrides({variable.key: ""}))) for variable in variables]
    for variable, key in zip(variables, keys, strict=True):
        if keys.count(key) > 1:
            raise InputError(f"--vary {variable.key}: is given twice; give each key once")
    return variables


def _variable(option: str) -> Span | Choice:
    key, _, text = (part.strip() for part in option.partition("="))
    items = [item.strip() for item in re.split(r",(?![^\[]*\])", text)]
    if not key or not all(items):
        raise InputError(f"--vary {option}: {_FORMS}")
    if not re.match(r"[-+.,\deE\s]*:(?![\\/])", text):
        values = {item: parse_settings([f"{key}={item}"])[key] for item in items}
        return Choice(key, list(values.values()))
    parts = text.split(":", 2)
    try:
        low, high, counts = float(parts[0]), float(parts[1]), [int(part) for part in parts[2:]]
    except ValueError:
        raise InputError(f"--vary {option}: {_FORMS}") from None
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"--vary {option}: LOW must be less than HIGH, and both finite")
    if not counts:
        return Span(key, low, high)
    if not 2 <= (count := counts[0]) <= MOST_DESIGNS:
        raise InputError(f"--vary {option}: COUNT is how many values, from 2 to {MOST_DESIGNS}")
    return Choice(key, [_tidy(low + (high - low) * n / (count - 1)) for n in range(count)])


def _tidy(value: float) -> float:
    """Drop round-off, and make a whole number an `int`, which keys of either type accept."""
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() else value


def designs_of(variables: Sequence[Span | Choice], samples: int | None) -> list[Values]:
    """Return the full grid, the last key changing fastest, or a seeded Latin hypercube."""
    keys = [variable.key for variable in variables]
    if samples:
        _check_count(samples)
        from scipy.stats import qmc  # It is slow to load.

        cube = qmc.LatinHypercube(len(variables), rng=0).random(samples)
        return [{v.key: v.at(x) for v, x in zip(variables, row, strict=True)} for row in cube]
    lists = []
    for variable in variables:
        if isinstance(variable, Span):
            raise InputError(
                f"--vary {variable.key}: a grid needs a number of values, as in "
                f"{variable.low:g}:{variable.high:g}:5; or add --samples N for a Latin hypercube"
            )
        lists.append(variable.values)
    _check_count(math.prod(map(len, lists)))
    return [dict(zip(keys, values, strict=True)) for values in itertools.product(*lists)]


def _check_count(count: int) -> None:
    if count > MOST_DESIGNS:
        raise InputError(
            f"--vary: {count:,} designs are more than the limit of {MOST_DESIGNS:,}; "
            "use fewer values, or fewer --samples"
        )
