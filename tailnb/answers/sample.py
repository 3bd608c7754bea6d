"""An answer from values that are taken as independent."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tailnb.analysis import Analysis, analyse, analyse_lower
from tailnb.answers.rivals import Rivals
from tailnb.answers.terms import Terms
from tailnb.answers.wording import Level, Rarity, Worded
from tailnb.reading.column import Column
from tailnb.results import Floats, brief

# In units of 1 / n. No level is followed further out than this.
_RAREST = 1e-6
_REVERSED = "The signs were reversed for the fit, and the warnings speak of the reversed values."
_USE_DATES = (
    "With a rate per year each value of a cluster counts as a new event, so this level is too "
    "{side}. If the file has dates, run again without --per-year: each event then counts once."
)


@dataclass(frozen=True, eq=False)
class Answer(Worded):
    """`x` has the tail turned upwards. `analysis` is of the rarest event, in the data's sign."""

    x: Floats
    analysis: Analysis

    @classmethod
    def to(cls, question: Terms, column: Column) -> Self:
        x, sign = question.oriented(column), question.sign
        rows: tuple[Level, ...] | tuple[Rarity, ...]
        if question.levels:
            rows = _rarities(column, question)
            rarest = max(min(row.p for row in rows), _RAREST / x.size)
            return cls(question, column, rows, x, _analyse(column, rarest, question))
        found = [_analyse(column, p, question) for p in question.chances]
        periods = question.periods or [None] * len(found)
        rows = tuple(
            Level(f.p, years, f.estimate, f.low, f.high, int((x > sign * f.estimate).sum()))
            for f, years in zip(found, periods, strict=True)
        )
        return cls(question, column, rows, x, min(found, key=lambda each: each.p))

    def at(self, p: Floats) -> Analysis:
        """The same analysis of other events."""
        return _analyse(self.column, p, self.question)

    @cached_property
    def rivals(self) -> Rivals:
        """What the book's other methods make of the same question."""
        return Rivals(self.x, upwards(self.analysis, self.question), self.question.model)

    @property
    def per_year(self) -> float | None:
        return self.question.per_year

    @property
    def warnings(self) -> tuple[str, ...]:
        question, found = self.question, self.analysis
        texts = [*self.column.notes, *found.warnings]
        if question.needs_dates:
            texts.append(f"No return period is given: {self.column.undated}.")
        if question.per_year and any("in clusters" in text for text in found.warnings):
            texts.append(_USE_DATES.format(side="low" if question.lower else "high"))
        return tuple(texts)

    @property
    def account(self) -> dict[str, str]:
        method, k = self.analysis.method, self.analysis.k
        told = {"Method": method + (f", k = {k:,}" if method.endswith("tail") else "")}
        reversed_words = self.question.lower and self.question.model == "heavy"
        return told | ({"Note": _REVERSED} if reversed_words and self.analysis.warnings else {})

    def event(self, row: Level) -> str:
        how_often = f"1 in {brief(1 / row.p)}"
        if row.return_period:
            how_often = f"once in {brief(row.return_period)} years, at {self.per_year:g} a year"
        return f"a value {self.side} the level, with probability {row.p:.4g} ({how_often})"

    def observed(self, row: Level | Rarity) -> str:
        return f"{row.passed:,} {self.side} it, where {brief(self.x.size * row.p, 3)} are expected"


def upwards(found: Analysis, question: Terms) -> Analysis:
    """The same analysis, of the values that `Terms.oriented` gives."""
    if not question.lower:
        return found
    return replace(found, estimate=-found.estimate, low=-found.high, high=-found.low)


def _analyse(column: Column, p: Floats | float, question: Terms) -> Analysis:
    return (analyse_lower if question.lower else analyse)(
        column.values, p, confidence_level=question.confidence_level, model=question.model
    )


def _rarities(column: Column, question: Terms) -> tuple[Rarity, ...]:
    """Read the curves of level against p backwards, which serves for every model."""
    x = question.oriented(column)
    log_p = np.linspace(np.log(0.499), np.log(_RAREST / x.size), 400)
    found = upwards(_analyse(column, np.exp(log_p), question), question)
    curves = np.fmax.accumulate([found.estimate, found.low, found.high], axis=1)
    rows = []
    for level in question.levels:
        if (turned := question.sign * level) <= curves[0, 0]:
            raise ValueError(
                f"the level {level:g} is not in the {'lower' if question.lower else 'upper'} tail: "
                "half of the values or more pass it"
            )
        p, least, most = (np.exp(np.interp(turned, c, log_p, right=-np.inf)) for c in curves)
        rows.append(Rarity(level, float(p), float(least), float(most), int((x > turned).sum())))
    return tuple(rows)
