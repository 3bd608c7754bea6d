"""El Methni, Gardes, Girard and Guillou: extreme quantiles of heavy and light tails."""

from tailnb.studies.unified.reported import MISPRINTS, claims

__all__ = ["MISPRINTS", "claims"]
