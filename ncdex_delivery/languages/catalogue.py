"""Finding the translation of an English text, with its figures and names left as they are."""

import re
from collections.abc import Sequence
from contextvars import ContextVar
from functools import cache, lru_cache
from importlib.resources import files

from babel.messages.pofile import read_po

ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "gu": "ગુજરાતી", "hi": "हिन्दी", "bn": "বাংলা"}
LONGEST = 2000
DEEPEST = 5
SURE = 14
SLOT = re.compile(r"\{(\d+)\}")
_SENTENCES = re.compile(r"((?<=[^\W\dA-Z]\.|\d\.|\)\.) (?=[A-Z])|\n)")
_JOINTS = re.compile(r"(: |; |, |\.$)")
_WITH_UNIT = re.compile(r"(.+)(, \S{1,5})")
_PROSE = re.compile(r"\b[a-z]+ [a-z]+\b")
current: ContextVar[str] = ContextVar("language", default=ENGLISH)


class Catalogue:
    """In a message, {0} and {1} stand for what varies."""

    def __init__(self, messages: dict[str, str]) -> None:
        self.messages = messages
        # A message's first letter changes with its place in a sentence.
        recased = {
            case(english[0]) + english[1:]: own
            for case in (str.lower, str.upper)
            for english, own in messages.items()
        }
        self.whole = recased | messages
        patterns = (
            (SLOT.split(text)[::2], own) for text, own in self.whole.items() if SLOT.search(text)
        )
        self.patterns = sorted(patterns, key=lambda each: -len("".join(each[0])))
        self.translate = lru_cache(20_000)(self._translate)

    def _translate(self, text: str, depth: int = 0) -> str:
        if text in self.whole:
            return self.whole[text]
        if depth and text == "s":  # an English plural's ending
            return ""
        if len(text) > LONGEST or depth > DEEPEST or not re.search("[a-z]", text):
            return text
        if (core := text.strip(" ,;")) != text:
            return text.replace(core, self.translate(core, depth + 1))
        if (label := _WITH_UNIT.fullmatch(text)) and label[1] in self.whole:
            return self.whole[label[1]] + label[2]
        sentences = _SENTENCES.split(text)
        for fixed, own in self.patterns:
            if values := self._values(text, fixed, depth):
                return filled(own, values)
        if len(sentences) > 1:
            return "".join(self.translate(sentence, depth + 1) for sentence in sentences)
        # A message may be shown after a name and a colon, or in a list, or with a stop added.
        parts = _JOINTS.split(text, maxsplit=1)
        if len(parts) > 1 and parts[0]:
            return "".join(self.translate(part, depth + 1) for part in parts)
        return text

    def _values(self, text: str, fixed: Sequence[str], depth: int) -> list[str]:
        """The translated values of the text, if it is this message."""
        values = _values_in(text, fixed)
        # What varies does not run on into another sentence, unless it ends or begins the message.
        first = 0 if fixed[0] else 1
        end = len(values) if fixed[-1] else len(values) - 1
        if any(map(_SENTENCES.search, values[first:end])):
            return []
        own = [
            value if before.endswith(("'", "“")) else self.translate(value, depth + 1)
            for value, before in zip(values, fixed, strict=False)
        ]
        # A short message such as "{0} for {1}" would fit, and scramble, any English sentence.
        return [] if len("".join(fixed)) < SURE and any(map(_PROSE.search, own)) else own


def _values_in(text: str, fixed: Sequence[str]) -> list[str]:
    """What stands between a message's fixed parts. Empty if the text is not that message."""
    first, *middle, last = fixed
    start = len(first)
    end = len(text) - len(last)
    if not (text.startswith(first) and text.endswith(last) and start <= end):
        return []
    values = []
    for part in middle:
        found = text.find(part, start, end)
        if found < 0:
            return []
        values.append(text[start:found])
        start = found + len(part)
    return [*values, text[start:end]]


def filled(message: str, values: Sequence[str]) -> str:
    return SLOT.sub(lambda slot: values[int(slot[1])], message)


@cache
def catalogue(language: str) -> Catalogue:
    """An entry that has lost or gained a slot would drop a figure, so English is shown for it."""
    with files(__package__).joinpath(f"{language}.po").open("rb") as file:
        entries = [
            (str(entry.id), str(entry.string))
            for entry in read_po(file)
            if entry.id and entry.string
        ]
    return Catalogue(
        {
            english: own
            for english, own in entries
            if {*SLOT.findall(english)} == {*SLOT.findall(own)}
        }
    )


def translate(text: str) -> str:
    language = current.get()
    return text if language == ENGLISH else catalogue(language).translate(text)
