"""Diebolt, Gardes, Girard and Guillou: bias-reduced estimators of the Weibull tail-coefficient."""

from tailnb.studies.weibull.reported import MISPRINTS, claims

__all__ = ["MISPRINTS", "claims"]
