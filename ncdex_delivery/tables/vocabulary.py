"""The fields that a reader looks for, and the headings that name them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from ncdex_delivery.tables.grid import RAISED_DIGITS, RAISED_LETTERS, STRUCK, Row
from ncdex_delivery.tables.units import known_unit, unit_name

HEADING_WITHIN = 100  # rows from the top
LONGEST_HEADING = 250
Kind = Literal["text", "decimal", "integer", "weight", "money", "date", "time", "month", "flag"]
NUMBER_KINDS = ("decimal", "integer", "weight", "money")
_CONNECTIVES = {"and", "at", "of", "the"}
_FOOTNOTE = re.compile(f"[{RAISED_DIGITS}{RAISED_LETTERS}{STRUCK}]")
_QUOTED = re.compile(r'["“]([^"”]+)["”]')
# How a thing was measured. Not "dry basis" or "optical", which make it another thing.
_STANDARD = (
    r"(?:as per |by )?(?:IS|ISO|BIS|ASTM|AOCS|AOAC|FOSFA)\b ?[:-]? ?[a-z]{0,2} ?"
    r"\d[\d:./ -]*[a-z]?(?:\(?part [\w/ ]+\)?[\d: ]*)?"
)
_TECHNIQUE = (
    r"(?:by )?(?:(?:hot )?(?:air )?oven(?: dry(?:ing)?)?|soxhlet|solvent extraction|nmr|nir"
    r"|wij'?s|karl fischer|gravimetric|titration|visual|manual|hand picking"
    r"|shirley(?: analyser)?|pensky.martens?|closed cup|pmcc)(?: method)?"
)
_LIMIT = r"(?:m(?:in|ax)\w*|limit|basis)\W*[\d.]+ ?[^\d()]{0,5}|[\d.]+ ?[^\d()]{0,5} ?m(?:in|ax)\.?"
_METHOD = re.compile(
    rf"[(\[] ?(?:{_STANDARD}|{_TECHNIQUE}|{_LIMIT}) ?[)\]]"
    rf"|[,\s-]+(?:{_STANDARD}|{_TECHNIQUE})(?= ?(?:$|[%(\[,]))",
    re.IGNORECASE,
)
# A running number before a name, and the Indian Standards' "Min" or "Max" after it.
_TRIMMINGS = re.compile(
    r"^\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)] |^\d{1,2} |,? \(?m(?:in|ax)\.?\)?$| ?:$", re.IGNORECASE
)
RESULT_WORD = re.compile(
    r"[ _-]+(?:(?:test )?results?|observed(?: value)?|actual|found)$", re.IGNORECASE
)
_OTHER_THING = re.compile(r"(?:units?|uom|nos?\.?|code)$", re.IGNORECASE)
_INDIAN = re.compile(r"[\u0900-\u0dff][\u0900-\u0dff\s]*")
_DEGREES = re.compile(r"º|(?<=\d) ?deg(?:rees?|\.)? ?(?=C\b)", re.IGNORECASE)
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
    # its row. The cells of a "names" column name other fields, as on a certificate. An aside is
    # known and not read, and its label says why.
    role: Literal["value", "detail", "identifier", "names", "aside"] = "value"
    tells: Sequence[str] = ()  # values by which its column is known under any heading


NOT_NEEDED = Field("not_needed", "an officer has listed it as not needed", "text", role="aside")


class Match(NamedTuple):
    field: Field | None = None
    unit: str = ""
    fallback: bool = False


def _normal(text: str) -> str:
    text = _QUOTED.sub(r"\1", _DEGREES.sub("°", _FOOTNOTE.sub("", text)))
    return unicodedata.normalize("NFKC", text).strip()


def listed_name(text: str) -> str:
    """A name as it stands in a list, without its trimmings."""
    return _TRIMMINGS.sub("", " ".join(text.split()))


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

    def __init__(
        self,
        fields: Sequence[Field],
        mapping: Mapping[str, str],
        headings: Mapping[str, str] | None = None,
    ) -> None:
        """`headings` are further names of fields, or with "" of columns that are not needed."""
        self.fields = {field.name: field for field in fields if field.role != "aside"}
        self.mapping = {heading_key(key): name for key, name in mapping.items()}
        self._units = {unit_name(unit) for field in fields for unit in field.units}
        self._names: dict[str, Match] = {}
        self._seen: dict[str, Match] = {}
        for field in self.fields.values():
            for name in (field.name, field.label, *field.aliases):
                self._learn(name, field)
        for heading, name in (headings or {}).items():
            if taught := self.fields.get(name) if name else NOT_NEEDED:
                self._learn(heading, taught)
        for field in self.fields.values():
            if field.kind in NUMBER_KINDS:  # net_kg is also "Net", in whatever unit
                for name in (field.name, field.label):
                    for stem, unit in self._stems(name):
                        if unit:
                            self._learn(stem, field)
            for name in field.fallbacks:
                self._learn(name, field, fallback=True)
        for field in fields:
            for name in field.aliases if field.role == "aside" else ():
                self._learn(name, field)

    def _learn(self, name: str, field: Field, fallback: bool = False) -> None:
        unit = self.unit_in(name) if field.kind in ("weight", "money") else ""
        for spelling in filter(None, _spellings(name)):
            self._names.setdefault(spelling, Match(field, unit, fallback))

    def match(self, heading: str) -> Match:
        found = self._known(heading)
        return Match() if found.field and found.field.role == "aside" else found

    def reason_to_ignore(self, heading: str) -> str:
        field = self._known(heading).field
        return field.label if field and field.role == "aside" else ""

    def _known(self, heading: str) -> Match:
        if len(heading) > LONGEST_HEADING:
            return Match()
        if heading not in self._seen:
            normal = _normal(heading)
            found = self._match(normal)
            if not found.field and _METHOD.search(normal):
                found = self._match(_METHOD.sub("", normal).strip(" ,"))
            if not found.field and _INDIAN.search(normal):  # as in "Oil content / तेल"
                found = self._match(_INDIAN.sub("", normal).replace("()", "").strip(" /-"))
            if not found.field and RESULT_WORD.search(normal):  # as in "Oil (%) Result"
                of = self._known(RESULT_WORD.sub("", normal))
                found = of if of.field and of.field.role in ("value", "aside") else found
            self._seen[heading] = found
        return self._seen[heading]

    def _match(self, heading: str) -> Match:
        stems = list(self._stems(heading))
        if whole := self._named(heading):
            # Signs such as " and ₹ are not part of a spelling, but are still units.
            signs = (unit for stem, unit in stems if heading_key(stem) == heading_key(heading))
            return whole._replace(unit=next(filter(None, signs), whole.unit))
        for stem, unit in stems:
            found = self._named(stem)
            measured = found and found.field and found.field.kind in ("decimal", "weight", "money")
            # "Price Unit" and "Trash No" are not the price and the trash, with a hint after them.
            if found and (unit or not measured or not _OTHER_THING.search(heading)):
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

    def spellings_of(self, heading: str) -> list[str]:
        """The keys by which a user may name a heading: whole, or without its unit."""
        heading = _normal(heading[:LONGEST_HEADING])
        return [heading_key(heading), *(heading_key(stem) for stem, _ in self._stems(heading))]

    def target(self, name: str) -> Field | None:
        """What a column is mapped to, by a field's name or any of its headings."""
        return self.fields.get(name) or self.match(name).field

    def field_of(self, heading: str) -> Field | None:
        """By the user's mapping or by name. A heading mapped to nothing is still a heading."""
        for key in self.spellings_of(heading) if self.mapping else ():
            if chosen := self.mapping.get(key) or self.mapping.get(f"row{key}"):
                return self.target(chosen) or self.match(heading).field
        return self.match(heading).field

    def names_value(self, text: str) -> bool:
        field = self.field_of(listed_name(text))
        return field is not None and field.role == "value"

    def mentioned_in(self, text: str) -> list[Field]:
        """The values whose names occur among these words, as oil does in 'Oil retest'."""
        words = _words(text[:LONGEST_HEADING])
        runs = ("".join(words[at : at + n]) for at in range(len(words)) for n in (1, 2, 3))
        matches = (self._names[run] for run in runs if run in self._names)
        fields = (
            m.field for m in matches if m.field and m.field.role == "value" and not m.fallback
        )
        return list({field.name: field for field in fields}.values())

    def heads_list(self, row: Row) -> bool:
        """Whether a row begins with a heading such as Parameter, over the names of others."""
        cells = [cell for cell in row if cell]
        words = (
            c for c in cells[:-1][:3] if isinstance(c, str) and not c[-1].isdigit() and c[-1] != ":"
        )
        matches = map(self.match, words)
        return any(m.field and m.field.role == "names" and not m.fallback for m in matches)

    def score(self, row: Row) -> int:
        """How many fields a row names, as a heading row would."""
        words = (cell for cell in row if isinstance(cell, str) and cell and not cell[0].isdigit())
        fields = filter(None, map(self.field_of, words))
        named = {field.name: field.role for field in fields if field.role != "detail"}
        return len(named) + ("names" in named.values() and self.heads_list(row))
