"""What every section of a specification file is made of, and how it says what is wrong."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

from ncdex_delivery.months import MONTH

Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Text = Annotated[str, Field(min_length=1, max_length=200)]
Figure = Annotated[Decimal, Field(max_digits=15, decimal_places=6)]
Positive = Annotated[Figure, Field(gt=0)]
NotNegative = Annotated[Figure, Field(ge=0)]
Percent = Annotated[Figure, Field(ge=0, le=100)]
Month = Annotated[str, Field(pattern=f"^{MONTH}$")]
Path = tuple[str | int, ...]


class Fault(NamedTuple):
    """`path` leads from the rule that found it to the setting to mend."""

    path: Path
    message: str

    def under(self, *path: str | int) -> "Fault":
        return Fault((*path, *self.path), self.message)


class Faults(ValueError):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__("; ".join(fault.message for fault in self.faults))


class Rule(BaseModel):
    """`assumed` words a reading that the exchange's text leaves open; reports print it."""

    # A command that reads one file need not wait for every section's validator to be built.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    FORMAT_2: ClassVar[tuple[str, ...]] = ()  # the settings that format 1 lacks

    assumed: str = ""

    @classmethod
    def settings(cls) -> dict[str, FieldInfo]:
        """By the name that a file gives each."""
        return {info.alias or name: info for name, info in cls.model_fields.items()}

    @model_validator(mode="before")
    @classmethod
    def _spelt_right(cls, given: Any) -> Any:
        known = cls.settings()
        if isinstance(given, dict) and (unknown := [key for key in given if key not in known]):
            raise Faults(Fault((key,), _no_such_setting(key, known)) for key in unknown)
        return given

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if faults := list(self._faults()):
            raise Faults(faults)
        return self

    def _faults(self) -> Iterator[Fault]:
        """Where its settings, each good alone, do not fit together."""
        yield from ()

    def own_settings(self) -> dict[str, Any]:
        """To make a changed copy from. `model_copy` would carry cached properties over."""
        return {name: getattr(self, name) for name in type(self).model_fields}

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, "Rule"]]:
        """This rule and every rule within it."""
        yield path, self
        for name, value in self.own_settings().items():
            if isinstance(value, Rule):
                yield from value.walk((*path, name))
            elif isinstance(value, tuple):
                for index, item in enumerate(value):
                    if isinstance(item, Rule):
                        yield from item.walk((*path, name, index))


def _no_such_setting(key: str, known: Iterable[str]) -> str:
    if alike := get_close_matches(key.lower(), list(known), 1, 0.55):
        return f"there is no such setting here; did you mean {alike[0]}?"
    return f"there is no such setting here; there are {', '.join(known)}"
