"""The kinds of quality rule and gate check that a specification file can hold."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, product
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from ncdex_delivery.contracts.rules.bands import (
    NumberBand,
    Span,
    WordBand,
    cover_faults,
    word_faults,
)
from ncdex_delivery.contracts.rules.rule import (
    Fault,
    Figure,
    Name,
    NotNegative,
    Positive,
    Rule,
    Text,
)
from ncdex_delivery.contracts.rules.seasons import SeasonalLimits, season_of, year_faults
from ncdex_delivery.figures import plain

Band = Literal["premium", "par", "discount", "reject"]
BANDS: tuple[Band, ...] = ("premium", "par", "discount", "reject")  # best first
LIMITS = ("min", "above", "par_min", "par_max", "max", "below")  # lowest first


def squashed(text: str) -> str:
    """Words without their case, spacing or punctuation, for comparing spellings."""
    return re.sub(r"[\W_]+", "", text.casefold())


class Column(Rule):
    """Something a file can have a column for, under its name, its label or an alias."""

    name: Name
    label: Text
    aliases: tuple[Text, ...] = ()


class Discount(Rule):
    """A price discount outside par: by the point, or from the contract's schedule."""

    kind: Literal["per_point", "schedule"]
    rate: NotNegative = Decimal(1)
    slab: NotNegative = Decimal(0)  # 0 is pro rata; otherwise a part slab counts as whole


class NumberParameter(Column):
    """With `by_month` it judges nothing itself: `for_month` gives the parameter that does."""

    FORMAT_2 = ("below", "bands", "by_month", "sum_of", "part_of")

    kind: Literal["number"]
    unit: str = ""
    other_units: dict[str, Positive] = {}  # how many of `unit` one of each makes
    places: int = Field(2, ge=0, le=6)
    possible: tuple[Figure, Figure]
    min: Figure | None = None
    above: Figure | None = None
    max: Figure | None = None
    below: Figure | None = None
    par_min: Figure | None = None
    par_max: Figure | None = None
    discount: Discount | None = None  # for each side of par that has no bands
    bands: tuple[NumberBand, ...] = Field((), max_length=40)
    by_month: tuple[SeasonalLimits, ...] = Field((), max_length=12)
    sum_of: tuple[Name, ...] = ()  # computed from these, and never read
    part_of: Name | None = None

    def _faults(self) -> Iterator[Fault]:
        if len(self.sum_of) == 1:
            yield Fault(("sum_of",), "a sum needs two readings or more")
        if self.sum_of and self.part_of:
            yield Fault(("part_of",), "a sum cannot be part of a reading")
        if self.by_month:
            yield from self._season_faults()
        else:
            yield from list(self._limit_faults()) or self._price_faults()

    def _season_faults(self) -> Iterator[Fault]:
        yield from year_faults(self.by_month)
        if self.is_scheduled:
            yield Fault(("by_month",), "limits that a schedule prices cannot change by month")
        for index, (season, then) in enumerate(zip(self.by_month, self.seasons, strict=True)):
            path = ("by_month", index)
            first = self.by_month[0].limits
            if not first or season.limits.keys() != first.keys():
                yield Fault(path, f"give {', '.join(first) or 'a limit'} for every month")
            elif twice := [name for name in season.limits if getattr(self, name) is not None]:
                yield Fault((twice[0],), "it is also given by month; give it in one place")
            else:
                for fault in list(then._limit_faults()) or then._price_faults():
                    yield Fault(path, f"in {season.when}, {fault.message}")

    def _limit_faults(self) -> Iterator[Fault]:
        if self.min is not None and self.above is not None:
            yield Fault(("above",), "give min or above, not both")
        if self.max is not None and self.below is not None:
            yield Fault(("below",), "give max or below, not both")
        limits = [(name, getattr(self, name)) for name in LIMITS if getattr(self, name) is not None]
        for name, limit in limits:
            if limit % self.step:
                yield Fault((name,), f"{name} ({limit}) has more than {self.places} decimal places")
        order = [("lowest possible", self.possible[0]), *limits]
        for (low, a), (high, b) in pairwise([*order, ("highest possible", self.possible[1])]):
            path = (next((name for name in (low, high) if name in LIMITS), "possible"),)
            if a > b:
                yield Fault(path, f"{low} ({a}) is more than {high} ({b})")
            elif a == b and high == "below":
                yield Fault(path, f"{low} ({a}) must be less than below ({b})")

    def _price_faults(self) -> Iterator[Fault]:
        has_par = self.par_min is not None or self.par_max is not None
        if self.bands and not has_par:
            yield Fault(("bands",), "bands need par_min or par_max, to say what is at par")
            return
        if has_par != bool(self.discount or self.bands):
            why = "a discount and a par band (par_min or par_max) need each other"
            yield Fault(("discount",), why)
        if self.bands:
            low, high = self.passing
            par = (
                low if self.par_min is None else self.par_min,
                high if self.par_max is None else self.par_max,
            )
            yield from cover_faults(
                self.bands, self.passing, par, self.step, whole=not self.discount
            )
        unbanded = self._unbanded_sides() if self.discount or not self.bands else []
        if "par_min" in unbanded and self.floor is None:
            yield Fault(("par_min",), "par_min needs a min below it")
        if "par_max" in unbanded and self.ceiling is None:
            yield Fault(("par_max",), "par_max needs a max above it")
        if self.bands and self.discount and not unbanded:
            yield Fault(("discount",), "the bands price every reading, so this would never apply")

    def _unbanded_sides(self) -> list[str]:
        """The edges of par beyond which `discount` sets the price."""
        sides = []
        if self.par_min is not None and not self.price_band(self.par_min - self.step):
            sides.append("par_min")
        if self.par_max is not None and not self.price_band(self.par_max + self.step):
            sides.append("par_max")
        return sides

    @cached_property
    def seasons(self) -> tuple["NumberParameter", ...]:
        """Itself as it stands in each part of the year."""
        seasons = []
        for season in self.by_month:
            settings = self.own_settings()
            assumed = " ".join(filter(None, [self.assumed, season.assumed]))
            settings.update(season.limits, by_month=(), assumed=assumed)
            then = self.model_construct(**settings)
            # A report says why this month's limit is not that of the next.
            vars(then)["limit_text"] = f"{then.limit_text} ({season.when})"
            seasons.append(then)
        return tuple(seasons) or (self,)

    def for_month(self, month: str) -> "NumberParameter":
        if not self.by_month:
            return self
        return self.seasons[self.by_month.index(season_of(self.by_month, month))]

    @cached_property
    def step(self) -> Decimal:
        return Decimal(1).scaleb(-self.places)

    @property
    def floor(self) -> Decimal | None:
        return self.above if self.min is None else self.min

    @property
    def ceiling(self) -> Decimal | None:
        return self.below if self.max is None else self.max

    @property
    def is_limited(self) -> bool:
        return self.seasons[0].floor is not None or self.seasons[0].ceiling is not None

    @property
    def is_scheduled(self) -> bool:
        return self.discount is not None and self.discount.kind == "schedule"

    @cached_property
    def passing(self) -> Span:
        """The lowest and the highest rounded reading that is not rejected."""
        low, high = (round(end, self.places) for end in self.possible)
        if self.floor is not None:
            low = self.floor if self.above is None else self.above + self.step
        if self.ceiling is not None:
            high = self.ceiling if self.below is None else self.below - self.step
        return low, high

    def require_a_month(self) -> None:
        if self.by_month:
            raise ValueError(f"the limits of {self.name} change by month; use for_month")

    def with_limits_alone(self, limits: dict[str, Any]) -> "NumberParameter":
        """The same reading under other limits, with nothing priced."""
        kept = ("name", "label", "kind", "unit", "places", "possible")
        return self.model_construct(**{name: getattr(self, name) for name in kept} | limits)

    def band(self, value: Decimal) -> Band:
        self.require_a_month()
        if (
            (self.min is not None and value < self.min)
            or (self.above is not None and value <= self.above)
            or (self.max is not None and value > self.max)
            or (self.below is not None and value >= self.below)
        ):
            return "reject"
        if not self.distance_from_par(value):
            return "par"
        return priced.kind if (priced := self.price_band(value)) else "discount"

    def price_band(self, value: Decimal | str) -> NumberBand | None:
        return next((band for band in self.bands if band.holds(Decimal(value))), None)

    def distance_from_par(self, value: Decimal) -> Decimal:
        if self.par_min is not None and value < self.par_min:
            return self.par_min - value
        if self.par_max is not None and value > self.par_max:
            return value - self.par_max
        return Decimal(0)

    def discount_bands(self) -> list[tuple[Decimal, Decimal]]:
        """Inclusive ranges of the rounded readings that `discount` prices."""
        spans = []
        sides = self._unbanded_sides()
        if self.par_min is not None and "par_min" in sides:
            spans.append((self.passing[0], self.par_min - self.step))
        if self.par_max is not None and "par_max" in sides:
            spans.append((self.par_max + self.step, self.passing[1]))
        return [(low, high) for low, high in spans if low <= high]

    @cached_property
    def limit_text(self) -> str:
        if self.by_month:
            return "; ".join(season.limit_text for season in self.seasons)
        limits = [
            "" if self.above is None else f"above {plain(self.above)}",
            _span(self.min, self.max),
            "" if self.below is None else f"below {plain(self.below)}",
        ]
        limit = ", ".join(filter(None, limits)) or "no limit of its own"
        if self.bands and self.par_min is not None and self.par_min == self.par_max:
            return f"{limit}; par {plain(self.par_min)}"
        if self.discount or self.bands:
            limit += f"; par {_span(self.par_min, self.par_max)}"
        return limit


def _span(low: Decimal | None, high: Decimal | None) -> str:
    if low is None:
        return "" if high is None else f"max {plain(high)}"
    return f"min {plain(low)}" if high is None else f"{plain(low)} to {plain(high)}"


class WordParameter(Column):
    """A reading that is one of a list."""

    FORMAT_2 = ("bands",)

    bands: tuple[WordBand, ...] = Field((), max_length=40)

    @property
    def unit(self) -> str:
        return ""

    def for_month(self, month: str) -> Self:
        return self

    def price_band(self, value: Decimal | str) -> WordBand | None:
        return next((band for band in self.bands if value in band.values), None)


class ScaleParameter(WordParameter):
    """Words in order, best first. Absent/present is a scale of two, and varieties are one."""

    kind: Literal["scale"]
    scale: tuple[Text, ...] = Field(min_length=2)
    needs: str
    synonyms: dict[str, str] = {}

    def _faults(self) -> Iterator[Fault]:
        for other, word in self.synonyms.items():
            if word not in self.scale:
                yield Fault(("synonyms", other), f"'{word}' is not on the scale")
        if len({squashed(word) for word in self.scale}) < len(self.scale):
            yield Fault(("scale",), "the scale repeats a word")
        if self.needs not in self.scale:
            yield Fault(("needs",), f"'{self.needs}' is not on the scale")
            return
        yield from word_faults(self.bands, self.scale)
        for word in self.scale[self.scale.index(self.needs) + 1 :]:
            if band := self.price_band(word):
                why = f"'{word}' is worse than '{self.needs}', so it is rejected and has no price"
                yield Fault(("bands", self.bands.index(band), "values"), why)

    @property
    def choices(self) -> tuple[str, ...]:
        return self.scale

    @property
    def is_scheduled(self) -> bool:
        return False

    def band(self, value: str) -> Band:
        if self.scale.index(value) > self.scale.index(self.needs):
            return "reject"
        return priced.kind if (priced := self.price_band(value)) else "par"

    @property
    def limit_text(self) -> str:
        return self.needs if self.needs == self.scale[0] else f"{self.needs} or better"


class CodeParameter(WordParameter):
    """Codes with no order of merit: one from each of `parts`, joined by a hyphen."""

    kind: Literal["code"]
    parts: tuple[Annotated[tuple[Text, ...], Field(min_length=1, max_length=50)], ...] = Field(
        min_length=1, max_length=2
    )
    par: tuple[str, ...] = Field(min_length=1)
    discounted: tuple[str, ...] = ()  # rates come from the contract's schedule
    limit_text: Text
    tie: Literal["worst_band", "best_band"] = "worst_band"

    def _faults(self) -> Iterator[Fault]:
        for setting in ("par", "discounted"):
            for index, code in enumerate(getattr(self, setting)):
                if code not in self.choices:
                    yield Fault((setting, index), f"'{code}' cannot be made from parts")
                elif self.price_band(code):
                    yield Fault((setting, index), f"'{code}' is also in a band")
        if both := set(self.par) & set(self.discounted):
            yield Fault(("discounted",), f"'{min(both)}' is both par and discounted")
        yield from word_faults(self.bands, self.choices)

    @cached_property
    def choices(self) -> tuple[str, ...]:
        return tuple("-".join(parts) for parts in product(*self.parts))

    @property
    def is_scheduled(self) -> bool:
        return bool(self.discounted)

    def band(self, value: str) -> Band:
        if priced := self.price_band(value):
            return priced.kind
        if value in self.par:
            return "par"
        return "discount" if value in self.discounted else "reject"


Parameter = NumberParameter | ScaleParameter | CodeParameter


class GateFact(Column):
    """What the warehouse sees at the gate.

    A check is "yes" or "no", a count is the number of packages, and a season is like "2026-27".
    """

    kind: Literal["check", "count", "season"] = "check"
    equals: int | None = Field(None, gt=0)
    starts_in_month: int = Field(10, ge=1, le=12)
    season_of: Literal["expiry", "grading"] = "expiry"

    def _faults(self) -> Iterator[Fault]:
        if (self.kind == "count") != (self.equals is not None):
            yield Fault(("equals",), "equals goes with kind = 'count', and a count needs it")

    def season(self, year: int, month: int) -> str:
        start = year if month >= self.starts_in_month else year - 1
        return f"{start}-{(start + 1) % 100:02}"
