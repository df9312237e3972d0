"""Smooth surfaces through noisy figures, by Gaussian process regression with a nugget."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern, WhiteKernel

from rodfea.arrays import Floats

Surface = Callable[[Floats, float], Floats]
"""From places in the unit cube (places, variables) to a value at each, less so many of its
standard errors."""
_PRIOR_SPREAD = (2.0, 2.0, 1.0, 3.0)
"""Of the logarithms of the plane's size, the bumps' size, their lengths and the noise."""
_ITERATIONS = 30


def krige(places: Floats, values: Floats, *, tuned: bool = True) -> Surface:
    """Fit a plane, plus bumps of Matérn's kind with a length for each variable, plus noise.

    Their sizes are the likeliest if `tuned`, and typical ones otherwise.
    """
    count = places.shape[1]
    kernel = (
        ConstantKernel(1.0, (1e-4, 1e3)) * DotProduct(1.0, "fixed")
        + ConstantKernel(1.0, (1e-5, 1e3)) * Matern(np.full(count, 2.0), (0.1, 100), nu=2.5)
        + WhiteKernel(1e-3, (1e-8, 2))
    )
    spread = np.repeat(_PRIOR_SPREAD, (1, 1, count, 1))

    def likeliest(unlikeliness: Any, typical: Floats, bounds: Floats) -> tuple[Floats, float]:
        # A few designs would be fitted too well, so the sizes have a log-normal prior.
        def with_prior(sizes: Floats) -> tuple[float, Floats]:
            (value, slope), off = unlikeliness(sizes), (sizes - typical) / spread
            return value + off @ off / 2, slope + off / spread

        options = {"maxiter": _ITERATIONS, "ftol": 1e-4}
        found = minimize(with_prior, typical, jac=True, bounds=bounds, options=options)
        return found.x, found.fun

    model = GaussianProcessRegressor(
        kernel, optimizer=likeliest if tuned else None, normalize_y=True
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model.fit(places - 0.5, values)
    noise = model.kernel_.k2.noise_level * (np.var(values) or 1)

    def surface(at: Floats, errors: float) -> Floats:
        if not errors:
            return model.predict(at - 0.5)
        mean, scatter = model.predict(at - 0.5, return_std=True)
        return mean - errors * np.sqrt(np.maximum(scatter**2 - noise, 0))

    return surface
