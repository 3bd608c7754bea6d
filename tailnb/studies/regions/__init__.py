"""Peng and Qi (2006): the simulations, and the claims that they test."""

from tailnb.studies.regions.reported import MISPRINTS, claims

__all__ = ["MISPRINTS", "claims"]
