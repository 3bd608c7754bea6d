"""One question about one column of data, and its answer in the column's own sign and terms."""

from dataclasses import dataclass
from math import inf
from numbers import Real

import numpy as np

from tailnb.analysis import Analysis, analyse
from tailnb.arguments import as_level, as_p
from tailnb.reading.column import Column
from tailnb.reading.table import quoted
from tailnb.results import Floats, brief

_REVERSED = "The signs were reversed for the fit: warnings and plots speak of sizes below zero."


@dataclass(frozen=True)
class Question:
    """Which level is passed with probability `p`: upwards, or downwards if `lower`."""

    p: float
    per_year: float | None
    lower: bool
    confidence_level: float

    @property
    def years(self) -> float | None:
        return 1 / (self.p * self.per_year) if self.per_year else None

    def oriented(self, column: Column) -> Floats:
        """The values, turned so that the tail in question is the upper one."""
        if self.lower and not (column.values < 0).any():
            raise ValueError(
                "the lower tail means large negative values, and this column has none. Choose the "
                "upper tail; for values close to zero, analyse their reciprocals"
            )
        if not self.lower and not (column.values > 0).any():
            raise ValueError("this column has no positive values; did you mean the lower tail?")
        return -column.values if self.lower else column.values

    def answer(self, column: Column) -> "Answer":
        x = self.oriented(column)
        return Answer(self, column, x, analyse(x, self.p, confidence_level=self.confidence_level))


@dataclass(frozen=True, eq=False)
class Answer:
    """`x` and `analysis` have the tail turned upwards; `levels` has the sign of the data."""

    question: Question
    column: Column
    x: Floats
    analysis: Analysis

    @property
    def levels(self) -> tuple[float, float, float]:
        """The estimate, and the low and high ends of its interval."""
        found = self.analysis
        if self.question.lower:
            return -found.estimate, -found.high, -found.low
        return found.estimate, found.low, found.high

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.column.notes + self.analysis.warnings

    @property
    def facts(self) -> dict[str, str]:
        """The answer, as labelled lines of plain text."""
        question, found = self.question, self.analysis
        estimate, low, high = self.levels
        side = "below" if question.lower else "above"
        event = f"a value {side} the level, with probability {question.p:.4g}"
        if question.years:
            years = brief(question.years)
            event += f" (once in {years} years, at {question.per_year:g} a year)"
        else:
            event += f" (1 in {brief(1 / question.p)})"
        data = f"{quoted(self.column.name)}, {found.n:,} values"
        data += f" from {brief(self.column.values.min())} to {brief(self.column.values.max())}"
        passed = np.count_nonzero(self.x > found.estimate)
        facts = {
            "Data": data,
            "Event": event,
            "Level": brief(estimate),
            f"{100 * found.confidence_level:g}% interval": f"{brief(low)} to {brief(high)}",
            "Observed": f"{passed:,} {side} it, where {brief(found.n * found.p, 3)} are expected",
            "Method": found.method + ("" if "order" in found.method else f", k = {found.k:,}"),
        }
        return facts | ({"Note": _REVERSED} if question.lower else {})

    def __str__(self) -> str:
        lines = [f"{name + ':':<13} {text}" for name, text in self.facts.items()]
        return "\n".join(lines + [f"Warning: {text}" for text in self.warnings])


def ask(
    *,
    p: float | None = None,
    return_period: float | None = None,
    per_year: float | None = None,
    lower: bool = False,
    confidence_level: float = 0.9,
) -> Question:
    """Check a question, given by a probability or by a return period in years.

    >>> ask(return_period=100, per_year=2.5).p
    0.004
    """
    if (p is None) == (return_period is None):
        raise ValueError("give either p or a return period, and leave the other out")
    for name, value in (("the return period", return_period), ("the rate per year", per_year)):
        if value is not None and not (isinstance(value, Real) and 0 < value < inf):
            raise ValueError(f"{name} must be a positive number; got {value!r}")
    if return_period is not None:
        if per_year is None:
            raise ValueError("a return period needs the number of values per year as well")
        if not 2 <= (span := return_period * per_year) < inf:
            raise ValueError(
                f"{return_period:g} years at {per_year:g} a year are {span:g} values; "
                "a return period must span at least 2, and finitely many"
            )
        p = 1 / span
    if (probability := as_p(np.asarray(p))).ndim:
        raise ValueError(f"p must be a single number here; got {p!r}")
    return Question(float(probability), per_year, bool(lower), as_level(confidence_level))
