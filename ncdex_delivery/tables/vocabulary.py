"""The fields that a reader looks for, and the headings that name them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from ncdex_delivery.tables.grid import Row
from ncdex_delivery.tables.units import known_unit, unit_name

HEADING_WITHIN = 100  # rows from the top
LONGEST_HEADING = 250
Kind = Literal["text", "decimal", "integer", "weight", "money", "date", "time", "month", "flag"]
NUMBER_KINDS = ("decimal", "integer", "weight", "money")
_CONNECTIVES = {"and", "at", "of", "the"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Field:
    """Something that a file can have a column for, under its name, its label or an alias."""

    name: str
    label: str
    kind: Kind
    aliases: Sequence[str] = ()
    required: bool = False
    fallbacks: Sequence[str] = ()  # headings that count only when no column has a better one
    choices: Sequence[str] = ()  # for a template's dropdown
    units: Sequence[str] = ()  # that a decimal may be given in
    per_kg: Decimal | None = None  # the weight that a price is quoted for
    time_into: str = ""  # the field that takes the time of day, where a date has one
    # A detail also appears above tables, so it does not mark a heading row. An identifier names
    # its row. The cells of a "names" column name other fields, as on a certificate.
    role: Literal["value", "detail", "identifier", "names"] = "value"


class Match(NamedTuple):
    field: Field | None = None
    unit: str = ""
    fallback: bool = False


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°")).strip()


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _normal(text))
    # Vowel signs of Indian scripts are marks, not letters, but belong to the word.
    return re.findall(r"%|(?:[^\W_]|[\u0900-\u0dff])+", text.casefold())


def heading_key(text: str) -> str:
    """A heading without its case, spacing or punctuation."""
    return "".join(_words(text))


def _spellings(text: str) -> tuple[str, str]:
    words = _words(text)
    return "".join(words), "".join(word for word in words if word not in _CONNECTIVES)


class Vocabulary:
    """Matches whole headings only: 'Trash area' and 'Oil limit' are not trash and oil."""

    def __init__(self, fields: Sequence[Field], mapping: Mapping[str, str]) -> None:
        self.fields = {field.name: field for field in fields}
        self.mapping = mapping
        self._units = {unit_name(unit) for field in fields for unit in field.units}
        self._names: dict[str, Match] = {}
        self._seen: dict[str, Match] = {}
        for field in fields:
            for name in (field.name, field.label, *field.aliases):
                self._learn(name, field)
        for field in fields:
            if field.kind in NUMBER_KINDS:  # net_kg is also "Net", in whatever unit
                for name in (field.name, field.label):
                    for stem, unit in self._stems(name):
                        if unit:
                            self._learn(stem, field)
            for name in field.fallbacks:
                self._learn(name, field, fallback=True)

    def _learn(self, name: str, field: Field, fallback: bool = False) -> None:
        unit = self.unit_in(name) if field.kind in ("weight", "money") else ""
        for spelling in filter(None, _spellings(name)):
            self._names.setdefault(spelling, Match(field, unit, fallback))

    def match(self, heading: str) -> Match:
        if len(heading) > LONGEST_HEADING:
            return Match()
        if heading not in self._seen:
            self._seen[heading] = self._match(_normal(heading))
        return self._seen[heading]

    def _match(self, heading: str) -> Match:
        stems = list(self._stems(heading))
        if whole := self._named(heading):
            # Signs such as " and ₹ are not part of a spelling, but are still units.
            signs = (unit for stem, unit in stems if heading_key(stem) == heading_key(heading))
            return whole._replace(unit=next(filter(None, signs), whole.unit))
        for stem, unit in stems:
            if found := self._named(stem):
                agree = not (unit and found.unit) or unit == found.unit
                return found._replace(
                    unit=(unit or found.unit) if agree else f"{found.unit} and {unit}"
                )
        return Match()

    def _named(self, text: str) -> Match | None:
        found = next((self._names[s] for s in _spellings(text) if s in self._names), None)
        if found is None and (inner := _BRACKETS.search(text)):
            # Two names of one thing, as in "Staple (UHML)".
            first = self._names.get(heading_key(_BRACKETS.sub("", text, count=1)))
            second = self._names.get(heading_key(inner[1]))
            return first if first and second and first.field is second.field else None
        return found

    def _stems(self, heading: str) -> Iterator[tuple[str, str]]:
        """Each way to split a heading into a name and a unit."""
        for bracket in _BRACKETS.finditer(heading):
            if (unit := self.unit(bracket[1])) is not None:
                stem = heading[: bracket.start()] + heading[bracket.end() :]
                yield stem, unit
                if self.unit_in(stem, brackets=False) == unit:  # "Oil % (%)"
                    yield from self._ends(stem)
        yield from self._ends(heading)
        if heading.startswith("%"):
            yield heading[1:], "%"

    def _ends(self, heading: str) -> Iterator[tuple[str, str]]:
        for cut in re.finditer(r'[\s_,/-]+|(?=[%"₹°(])|(?<=[a-z])(?=[A-Z])', heading):
            if cut.start() and (unit := self.unit(heading[cut.end() :])) is not None:
                yield heading[: cut.start()], unit

    def unit(self, text: str) -> str | None:
        known = known_unit(text)
        return unit_name(text) if known is None and unit_name(text) in self._units else known

    def unit_in(self, heading: str, brackets: bool = True) -> str:
        """The unit of a heading whose name is unknown. A lone letter, as in 'Col C', is not one."""
        heading = heading[:LONGEST_HEADING]
        splits = self._stems(heading) if brackets else self._ends(heading)
        lone = re.search(r"(?<![/°])\b[A-Za-z]$", heading)
        return next(
            (u for stem, u in splits if u and not (lone and len(heading) - len(stem) < 3)), ""
        )

    def field_of(self, heading: str) -> Field | None:
        """By the user's mapping or by name. A heading mapped to nothing is still a heading."""
        chosen = self.mapping.get(heading_key(heading[:LONGEST_HEADING])) if self.mapping else None
        return self.fields.get(chosen or "") or self.match(heading).field

    def score(self, row: Row) -> int:
        """How many fields a row names, as a heading row would."""
        words = (cell for cell in row if isinstance(cell, str) and cell and not cell[0].isdigit())
        fields = filter(None, map(self.field_of, words))
        return len({field.name for field in fields if field.role != "detail"})
