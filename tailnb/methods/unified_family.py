"""The functions K, mu and psi of the (tau, theta) family of tails, for every real tau."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tailnb.methods.roots import increasing_root
from tailnb.results import Floats

_NODES, _WEIGHTS = special.roots_sh_legendre(36)
# The quadrature stops where its integrand has fallen by this many factors of e.
_DEPTH = 30.0


def rise(tau: ArrayLike, start: ArrayLike, end: ArrayLike) -> Floats:
    """K(end) - K(start), the integral of u^(tau - 1), with no loss of accuracy near tau = 0."""
    span = np.log(np.divide(end, start))
    return np.float_power(start, tau) * span * special.exprel(np.multiply(tau, span))


def log_mu(tau: ArrayLike, t: ArrayLike) -> Floats:
    """The logarithm of mu = exp(t) Gamma(tau, t), the mean of K(t + E) - K(t).

    The error is below 1e-9 for t from 1e-9 to 100. SciPy's incomplete gamma function needs a
    positive tau, so the rest is done by quadrature.
    """
    tau, t = np.broadcast_arrays(np.asarray(tau, dtype=float), np.asarray(t, dtype=float))
    result = np.empty(tau.shape)
    positive = tau > 1e-3
    result[positive] = _by_gamma(tau[positive], t[positive])
    result[~positive] = _by_quadrature(tau[~positive], t[~positive])
    return result


def log_psi(tau: ArrayLike, t: ArrayLike, t_outer: ArrayLike) -> Floats:
    """The logarithm of psi = mu(t) / mu(t_outer), which increases with tau if t > t_outer."""
    return log_mu(tau, t) - log_mu(tau, t_outer)


def invert_psi(psi: Floats, t: Floats, t_outer: Floats) -> Floats:
    """The tau that gives `psi`; NaN outside the range of psi, from 0 to exp(t - t_outer)."""
    target = np.log(np.where((psi > 0) & (psi < np.exp(t - t_outer)), psi, np.nan))
    # With r = t / t_outer: psi < r^tau always, and psi >= r^(tau - 1) for tau <= 1.
    low = target / np.log(t / t_outer)
    # By 2t + 40, psi has reached its limit to machine precision.
    high = np.where(target <= 0, low + 1.5, 2 * t + 40)
    return increasing_root(_psi_gap, low, high, t, t_outer, target)


def _psi_gap(tau: Floats, t: Floats, t_outer: Floats, target: Floats) -> Floats:
    return log_psi(tau, t, t_outer) - target


def _by_gamma(tau: Floats, t: Floats) -> Floats:
    return t + special.gammaln(tau) + np.log(special.gammaincc(tau, t))


def _by_quadrature(tau: Floats, t: Floats) -> Floats:
    """mu = t^tau times the integral of exp(tau v - t (e^v - 1)) over v > 0."""
    end = _DEPTH / np.maximum(-tau, _DEPTH / np.log1p(_DEPTH / t))
    # One node at a time, so that memory does not grow with the number of nodes.
    integral = sum(
        weight * np.exp(tau * end * node - t * np.expm1(end * node))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True)
    )
    return tau * np.log(t) + np.log(end * integral)
