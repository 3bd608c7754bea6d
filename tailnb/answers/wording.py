"""What the two kinds of answer share: their rows of numbers, and how those are put into words."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from tailnb.answers.terms import Terms
from tailnb.reading.column import Column
from tailnb.reading.table import quoted
from tailnb.results import brief, in_years, written


class Level(NamedTuple):
    """The level of one rare event, with its limits and the count that passed it."""

    p: float
    return_period: float | None
    estimate: float
    low: float
    high: float
    passed: int


class Rarity(NamedTuple):
    """The chance of passing one level, with its limits and the count that passed it."""

    level: float
    p: float
    p_low: float
    p_high: float
    passed: int


@dataclass(frozen=True, eq=False)
class Worded(ABC):
    """`rows` has one entry for each thing asked. A p belongs to one value, or to one year."""

    question: Terms
    column: Column
    rows: tuple[Level, ...] | tuple[Rarity, ...]

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def account(self) -> dict[str, str]:
        """What was done, as labelled lines."""

    @property
    @abstractmethod
    def per_year(self) -> float | None:
        """How many times a year the chance p is taken."""

    @abstractmethod
    def event(self, row: Level) -> str: ...

    @abstractmethod
    def observed(self, row: Level | Rarity) -> str: ...

    @property
    def side(self) -> str:
        return "below" if self.question.lower else "above"

    @property
    def results(self) -> list[dict[str, str]]:
        """Each row as labelled text: what was asked, the estimate, its interval, and a check."""
        return [self._result(row) for row in self.rows]

    @property
    def table(self) -> dict[str, list[str]]:
        """The results as columns, if there are several."""
        first, *others = results = self.results
        return {name: [result[name] for result in results] for name in first if others}

    @property
    def facts(self) -> dict[str, str]:
        """The answer as labelled lines of plain text, apart from what `table` holds."""
        values = self.column.values
        data = f"{quoted(self.column.name)}, {values.size:,} values from "
        data += " to ".join(written(values.min(), values.max()))
        return {"Data": data} | ({} if self.table else self.results[0]) | self.account

    def waits(self, row: Rarity) -> list[float]:
        """The return period and its limits: in years, or in values if there is no rate."""
        chances = (row.p, row.p_high, row.p_low)
        return [1 / (p * (self.per_year or 1)) if p else inf for p in chances]

    def _result(self, row: Level | Rarity) -> dict[str, str]:
        if isinstance(row, Level):
            estimate, low, high = written(row.estimate, row.low, row.high)
            if len(self.rows) == 1:
                asked = {"Event": self.event(row)}
            elif row.return_period:
                asked = {"Years": brief(row.return_period)}
            else:
                asked = {"p": f"{row.p:.4g}"}
            asked["Level"], limits = estimate, f"{low} to {high}"
        else:
            estimate, low, high = map(self._wait, self.waits(row))
            rarity = "Return period" if self.per_year else "Probability"
            asked = {"Level": f"{row.level:,.10g}", rarity: estimate}
            limits = low if low == high else f"{low} to {high}"
        interval = f"{100 * self.question.confidence_level:g}% interval"
        return asked | {interval: limits, "Observed": self.observed(row)}

    def _wait(self, wait: float) -> str:
        # Without dates, an endless wait only means that the search gave up.
        if self.per_year and (wait < inf or self.question.needs_dates):
            return in_years(wait)
        return f"1 in {brief(float(f'{wait:.3g}'))}" if wait < inf else "too rare to estimate"

    def __str__(self) -> str:
        lines = [f"{name + ':':<13} {text}" for name, text in self.facts.items()]
        if self.table:
            columns = [[name, *texts] for name, texts in self.table.items()]
            padded = [[text.ljust(max(map(len, texts))) for text in texts] for texts in columns]
            lines += ["", *("   ".join(row).rstrip() for row in zip(*padded, strict=True))]
            lines += [""] * bool(self.warnings)
        return "\n".join(lines + [f"Warning: {text}" for text in self.warnings])
