"""Principal values in closed form, against LAPACK."""

import numpy as np
import pytest

from rodfea.fe.tensors import greatest_principal, square


def test_the_greatest_principal_value_holds_with_equal_values_too():
    special = np.vstack([np.zeros(6), np.eye(6), -np.eye(6), [2, 2, 2, 0, 0, 0]])
    stress = np.vstack([special, np.random.default_rng(0).normal(size=(200, 6))])
    # Where two values are equal, the arc cosine costs half of the digits.
    expected = np.linalg.eigvalsh(square(stress))[:, 2]
    assert greatest_principal(stress) == pytest.approx(expected, abs=1e-7)
