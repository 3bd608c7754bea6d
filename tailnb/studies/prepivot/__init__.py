"""Tail prepivoting for the Hill estimator: the paper's study, its claims, and coverage."""

from tailnb.studies.prepivot.reported import MISPRINTS, claims

__all__ = ["MISPRINTS", "claims"]
