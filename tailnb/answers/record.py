"""An answer from a dated record."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from tailnb.answers.terms import Terms
from tailnb.answers.wording import Level, Rarity, Worded
from tailnb.reading.column import Column
from tailnb.results import brief

if TYPE_CHECKING:
    from tailnb.series import ReturnLevel, ReturnPeriod


@dataclass(frozen=True, eq=False)
class RecordAnswer(Worded):
    """Each p is the chance of passing a level in any one year."""

    found: "ReturnLevel | ReturnPeriod"

    @classmethod
    def to(cls, question: Terms, column: Column) -> Self:
        # Only a dated question pays for importing pandas.
        from tailnb.series import return_level, return_period

        found = (return_period if question.levels else return_level)(
            column.series(),
            question.levels or question.periods,
            confidence_level=question.confidence_level,
            lower=question.lower,
            record_years=question.record_years,
        )

        def passed(level: float) -> int:
            return int((question.sign * (found.annual_maxima - level) > 0).sum())

        asked = question.levels or question.periods
        numbers = (found.estimate.tolist(), found.low.tolist(), found.high.tolist())
        each = list(zip(asked, *numbers, strict=True))
        if question.levels:
            rarities = (Rarity(x, 1 / e, 1 / high, 1 / low, passed(x)) for x, e, low, high in each)
            return cls(question, column, tuple(rarities), found)
        levels = (Level(1 / years, years, e, low, high, passed(e)) for years, e, low, high in each)
        return cls(question, column, tuple(levels), found)

    @property
    def per_year(self) -> float:
        return 1

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.column.notes + self.column.date_notes + self.found.warnings

    @property
    def account(self) -> dict[str, str]:
        return self.found.account

    def event(self, row: Level) -> str:
        return (
            f"a value {self.side} the level in any one year, with probability {row.p:.4g} "
            f"(the {brief(1 / row.p)}-year level)"
        )

    def observed(self, row: Level | Rarity) -> str:
        years = self.found.record_years
        return (
            f"passed in {row.passed:,} of {years:,.0f} years, "
            f"where {brief(round(years * row.p, 6), 3)} are expected"
        )
