"""Settings that change with the contract month."""

from collections.abc import Collection, Iterator, Sequence
from typing import Annotated, TypeVar

from pydantic import Field

from ncdex_delivery.contracts.rules.rule import Fault, Figure, Rule, Text

MonthOfYear = Annotated[int, Field(ge=1, le=12, strict=True)]
YEAR = range(1, 13)
NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def months_in_words(months: Collection[int]) -> str:
    """Runs are joined, over the new year too: "November to April"."""
    runs = []
    for first in (m for m in YEAR if m in months and (m - 2) % 12 + 1 not in months):
        run = [first]
        while run[-1] % 12 + 1 in months:
            run.append(run[-1] % 12 + 1)
        names = [NAMES[month - 1] for month in run]
        runs.append(f"{names[0]} to {names[-1]}" if len(run) > 2 else ", ".join(names))
    return ", ".join(runs) or "January to December"


class Season(Rule):
    months: tuple[MonthOfYear, ...] = Field(min_length=1)

    @property
    def when(self) -> str:
        return months_in_words(self.months)


class SeasonalLimits(Season):
    min: Figure | None = None
    above: Figure | None = None
    max: Figure | None = None
    below: Figure | None = None
    par_min: Figure | None = None
    par_max: Figure | None = None

    @property
    def limits(self) -> dict[str, Figure]:
        return self.model_dump(exclude={"months", "assumed"}, exclude_none=True)


class SeasonalBasis(Season):
    basis: Text


S = TypeVar("S", bound=Season)


def season_of(seasons: Sequence[S], month: str) -> S:
    return next(season for season in seasons if int(month[5:]) in season.months)


def year_faults(seasons: Sequence[Season]) -> Iterator[Fault]:
    """Each month of the year is in one season."""
    seen: set[int] = set()
    for index, season in enumerate(seasons):
        for month in season.months:
            if month in seen:
                yield Fault(("by_month", index, "months"), f"{NAMES[month - 1]} is given twice")
            seen.add(month)
    if seasons and (left_out := set(YEAR) - seen):
        yield Fault(("by_month",), f"nothing is given for {months_in_words(left_out)}")
