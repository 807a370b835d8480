"""Columns in print, found from where the words stand."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.vocabulary import Vocabulary

_WORD = re.compile(r"[^\s|│]+")
_INITIALS = re.compile(r"(?:[A-Z]\.){2,}(?=[a-z])")


class Word(NamedTuple):
    """Places are in characters for text, and in points for a PDF."""

    text: str
    left: float
    right: float
    gap: float = 1  # the widest space after it that still only parts two words of one cell


Phrase = list[Word]


class Line(NamedTuple):
    text: str
    number: int
    page: int = 0
    placed: Sequence[Word] = ()

    def words(self) -> Sequence[Word]:
        return self.placed or [Word(w[0], w.start(), w.end()) for w in _WORD.finditer(self.text)]

    def phrases(self) -> list[Phrase]:
        """Words that belong together. Two figures never do, however close."""
        phrases: list[Phrase] = []
        last = None
        for word in self.words():
            if (
                last
                and word.left - last.right <= last.gap
                and not (is_figure(word.text) and is_figure(last.text))
                and (self.placed or self.text[int(last.right)] == " ")
            ):
                phrases[-1].append(word)
            else:
                phrases.append([word])
            last = word
        return phrases


def text_of(phrase: Phrase) -> str:
    return phrase[0].text if len(phrase) == 1 else " ".join([word.text for word in phrase])


class Band:
    """The strip of the page that one column takes."""

    def __init__(self, left: float, right: float) -> None:
        self.left = left
        self.right = right
        self.heading: list[Word] = []

    def overlap(self, left: float, right: float) -> float:
        return min(right, self.right) - max(left, self.left)


class Columns:
    def __init__(
        self, headings: Sequence[Line], body: Sequence[Line], vocabulary: Vocabulary, stray: float
    ) -> None:
        """`stray` is the share of lines that may run across a gutter without closing it."""
        self.vocabulary = vocabulary
        self.bands = _bands(body, stray)
        self._found: dict[tuple[float, float], list[int]] = {}
        top = [part for phrase in headings[0].phrases() for part in self._parted(phrase)]
        self._adopt([rest for phrase in top for rest in self._attach(phrase)])
        for line in headings[1:]:
            self._adopt([rest for phrase in line.phrases() for rest in self._attach(phrase, True)])
        self._found.clear()

    @property
    def headings(self) -> list[str]:
        return [" ".join(word.text for word in band.heading) for band in self.bands]

    def _under(self, left: float, right: float) -> list[int]:
        return [i for i, band in enumerate(self.bands) if band.overlap(left, right) > 0]

    def _attach(self, phrase: Phrase, lower: bool = False) -> list[Phrase]:
        """Give a heading to the column below it. Returns what stands over no column."""
        under = self._under(phrase[0].left, phrase[-1].right)
        if not under and lower:
            under = [
                i
                for i, band in enumerate(self.bands)
                if any(w.left < phrase[-1].right and phrase[0].left < w.right for w in band.heading)
            ][:1]
        if not under:
            return [phrase]
        if len(under) == 1 or self._known(text_of(phrase)):
            self._widest(under, phrase[0].left, phrase[-1].right).heading += phrase
            return []
        band = self.bands[under[0]]
        for word in phrase:
            band = (
                self._widest(own, word.left, word.right)
                if (own := self._under(word.left, word.right))
                else band
            )
            band.heading.append(word)
        return []

    def _widest(self, indexes: list[int], left: float, right: float) -> Band:
        return max((self.bands[i] for i in indexes), key=lambda band: band.overlap(left, right))

    def _parted(self, phrase: Phrase) -> list[Phrase]:
        """Premier runs one heading into the next, as in "C.G.r.Cnt". A stop shows the joint."""
        *words, last = phrase
        initials = _INITIALS.match(last.text)
        cuts = [stop.end() for stop in re.finditer(r"\.(?=\w)", last.text[:40])]
        cut = next(
            (n for n in cuts if self._known(last.text[:n]) and self._known(last.text[n:])), 0
        )
        cut = cut or (initials.end() if initials and self._known(initials[0]) else 0)
        if not cut or self._known(last.text):
            return [phrase]
        joint = last.left + (last.right - last.left) * cut / len(last.text)
        rest = Word(last.text[cut:], (joint + last.right) / 2, last.right)
        return [[*words, Word(last.text[:cut], last.left, joint)], [rest]]

    def _known(self, heading: str) -> bool:
        return bool(self.vocabulary.field_of(heading) or self.vocabulary.reason_to_ignore(heading))

    def _adopt(self, spare: list[Phrase]) -> None:
        """A heading may miss its figures, one being set left and the other right. They pair off."""
        for phrase in spare:
            self.bands.append(band := Band(phrase[0].left, phrase[-1].right))
            band.heading = list(phrase)
        empty = set(self.bands[len(self.bands) - len(spare) :])
        self.bands.sort(key=lambda band: band.left)
        runs: list[list[Band]] = [[]]
        for band in self.bands:
            if band in empty or not band.heading:
                runs[-1].append(band)
            else:
                runs.append([])
        for run in runs:
            pairs = list(zip(run[::2], run[1::2], strict=False))
            if len(run) % 2 == 0 and {(a in empty, b in empty) for a, b in pairs} in (
                {(True, False)},
                {(False, True)},
            ):
                for a, b in pairs:
                    a.right = b.right
                    a.heading = a.heading + b.heading
                    self.bands.remove(b)

    def cut(self, phrases: Sequence[Phrase]) -> list[str] | None:
        """A line's cells, or None if any of it is not clearly in one column."""
        cells = [""] * len(self.bands)
        for phrase in phrases:
            whole = len(self._at(phrase[0].left, phrase[-1].right)) == 1
            for part in [phrase] if whole else [[word] for word in phrase]:
                under = self._at(part[0].left, part[-1].right)
                if len(under) != 1:
                    return None
                cells[under[0]] = f"{cells[under[0]]} {text_of(part)}".lstrip()
        return cells

    def _at(self, left: float, right: float) -> list[int]:
        if (left, right) not in self._found:
            self._found[left, right] = self._under(left, right) or [
                index
                for index, band in enumerate(self.bands)
                if any(word.left < right and left < word.right for word in band.heading)
            ]
        return self._found[left, right]


def _bands(body: Sequence[Line], stray: float) -> list[Band]:
    edges: Counter[float] = Counter()
    for line in body:
        for phrase in line.phrases():
            edges[phrase[0].left] += 1
            edges[phrase[-1].right] -= 1
    bands: list[Band] = []
    depth = 0
    least = int(len(body) * stray)
    for place in sorted(edges):
        was_inside = depth > least
        depth += edges[place]
        if was_inside:
            bands[-1].right = place
        elif depth > least:
            bands.append(Band(place, place))
    return bands
