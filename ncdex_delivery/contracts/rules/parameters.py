"""The kinds of quality rule and gate check that a specification file can hold."""

import re
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, product
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ncdex_delivery.figures import plain

Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Text = Annotated[str, Field(min_length=1, max_length=200)]
Figure = Annotated[Decimal, Field(max_digits=15, decimal_places=6)]
Positive = Annotated[Figure, Field(gt=0)]
NotNegative = Annotated[Figure, Field(ge=0)]
Percent = Annotated[Figure, Field(ge=0, le=100)]
Band = Literal["par", "discount", "reject"]


def squashed(text: str) -> str:
    """Words without their case, spacing or punctuation, for comparing spellings."""
    return re.sub(r"[\W_]+", "", text.casefold())


class Rule(BaseModel):
    """`assumed` words a reading that the exchange's text leaves open; reports print it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    assumed: str = ""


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
    kind: Literal["number"]
    unit: str = ""
    other_units: dict[str, Positive] = {}  # how many of `unit` one of each makes
    places: int = Field(2, ge=0, le=6)
    possible: tuple[Figure, Figure]
    min: Figure | None = None
    above: Figure | None = None
    max: Figure | None = None
    par_min: Figure | None = None
    par_max: Figure | None = None
    discount: Discount | None = None

    @model_validator(mode="after")
    def _limits_agree(self) -> Self:
        if self.min is not None and self.above is not None:
            raise ValueError("give min or above, not both")
        if self.floor is None and self.max is None:
            raise ValueError("give a limit: min, above or max")
        if (self.par_min is None and self.par_max is None) != (self.discount is None):
            raise ValueError("a discount and a par band (par_min or par_max) need each other")
        if self.par_min is not None and self.floor is None:
            raise ValueError("par_min needs a min below it")
        if self.par_max is not None and self.max is None:
            raise ValueError("par_max needs a max above it")
        names = ("min", "above", "par_min", "par_max", "max")
        limits = [(n, getattr(self, n)) for n in names if getattr(self, n) is not None]
        for name, limit in limits:
            if limit % self.step:
                raise ValueError(f"{name} ({limit}) has more than {self.places} decimal places")
        order = [("lowest possible", self.possible[0]), *limits]
        for (low, a), (high, b) in pairwise([*order, ("highest possible", self.possible[1])]):
            if a > b:
                raise ValueError(f"{low} ({a}) is more than {high} ({b})")
        return self

    @cached_property
    def step(self) -> Decimal:
        return Decimal(1).scaleb(-self.places)

    @property
    def floor(self) -> Decimal | None:
        return self.above if self.min is None else self.min

    def band(self, value: Decimal) -> Band:
        if (
            (self.min is not None and value < self.min)
            or (self.above is not None and value <= self.above)
            or (self.max is not None and value > self.max)
        ):
            return "reject"
        return "discount" if self.distance_from_par(value) else "par"

    def distance_from_par(self, value: Decimal) -> Decimal:
        if self.par_min is not None and value < self.par_min:
            return self.par_min - value
        if self.par_max is not None and value > self.par_max:
            return value - self.par_max
        return Decimal(0)

    def discount_bands(self) -> list[tuple[Decimal, Decimal]]:
        """Inclusive ranges of the rounded readings that earn a discount."""
        bands = []
        if self.par_min is not None and self.floor is not None:
            lowest = self.floor if self.above is None else self.above + self.step
            bands.append((lowest, self.par_min - self.step))
        if self.par_max is not None and self.max is not None:
            bands.append((self.par_max + self.step, self.max))
        return [(low, high) for low, high in bands if low <= high]

    @cached_property
    def limit_text(self) -> str:
        limit = f"above {plain(self.above)}" if self.above is not None else ""
        limit = ", ".join(filter(None, [limit, _span(self.min, self.max)]))
        if self.discount:
            limit += f"; par {_span(self.par_min, self.par_max)}"
        return limit


def _span(low: Decimal | None, high: Decimal | None) -> str:
    if low is None:
        return "" if high is None else f"max {plain(high)}"
    return f"min {plain(low)}" if high is None else f"{plain(low)} to {plain(high)}"


class ScaleParameter(Column):
    """Words in order, best first. Absent/present is a scale of two."""

    kind: Literal["scale"]
    scale: tuple[Text, ...] = Field(min_length=2)
    needs: str
    synonyms: dict[str, str] = {}

    @model_validator(mode="after")
    def _words_agree(self) -> Self:
        for word in (self.needs, *self.synonyms.values()):
            if word not in self.scale:
                raise ValueError(f"'{word}' is not on the scale")
        if len({squashed(word) for word in self.scale}) < len(self.scale):
            raise ValueError("the scale repeats a word")
        return self

    @property
    def unit(self) -> str:
        return ""

    @property
    def choices(self) -> tuple[str, ...]:
        return self.scale

    def band(self, value: str) -> Band:
        return "par" if self.scale.index(value) <= self.scale.index(self.needs) else "reject"

    @property
    def limit_text(self) -> str:
        return self.needs if self.needs == self.scale[0] else f"{self.needs} or better"


class CodeParameter(Column):
    """Codes with no order of merit: one from each of `parts`, joined by a hyphen."""

    kind: Literal["code"]
    parts: tuple[Annotated[tuple[Text, ...], Field(min_length=1, max_length=50)], ...] = Field(
        min_length=1, max_length=2
    )
    par: tuple[str, ...] = Field(min_length=1)
    discounted: tuple[str, ...] = ()  # rates come from the contract's schedule
    limit_text: Text
    tie: Literal["worst_band", "best_band"] = "worst_band"

    @model_validator(mode="after")
    def _codes_agree(self) -> Self:
        for code in (*self.par, *self.discounted):
            if code not in self.choices:
                raise ValueError(f"'{code}' cannot be made from parts")
        if both := set(self.par) & set(self.discounted):
            raise ValueError(f"'{min(both)}' is both par and discounted")
        return self

    @property
    def unit(self) -> str:
        return ""

    @cached_property
    def choices(self) -> tuple[str, ...]:
        return tuple("-".join(parts) for parts in product(*self.parts))

    def band(self, value: str) -> Band:
        return "par" if value in self.par else "discount" if value in self.discounted else "reject"


Parameter = NumberParameter | ScaleParameter | CodeParameter


class GateFact(Column):
    """What the warehouse sees at the gate.

    A check is "yes" or "no", a count is the number of packages, and a season is like "2026-27".
    """

    kind: Literal["check", "count", "season"] = "check"
    equals: int | None = Field(None, gt=0)
    starts_in_month: int = Field(10, ge=1, le=12)
    season_of: Literal["expiry", "grading"] = "expiry"

    @model_validator(mode="after")
    def _count_has_a_figure(self) -> Self:
        if (self.kind == "count") != (self.equals is not None):
            raise ValueError("equals goes with kind = 'count', and a count needs it")
        return self

    def season(self, year: int, month: int) -> str:
        start = year if month >= self.starts_in_month else year - 1
        return f"{start}-{(start + 1) % 100:02}"
