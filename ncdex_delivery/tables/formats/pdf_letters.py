"""What the place of a PDF's letter says about it: raised, struck out or printed over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from ncdex_delivery.tables.grid import STRUCK, raised, struck

Item = dict[str, Any]  # as pdfplumber describes a letter, a line or a picture
Point = tuple[float, float]
SQUARE = 12  # points; letters are looked up by the square that they stand in


def typed(text: str, left: float, right: float, bottom: float, size: float = 9) -> Item:
    """Text that was not painted as letters, in the form of one wide letter."""
    top = bottom - size
    box = {"x0": left, "x1": right, "top": top, "doctop": top, "bottom": bottom}
    shape = {"width": right - left, "height": size, "size": size, "upright": True, "fontname": ""}
    return {"object_type": "char", "text": text, **box, **shape}


def holds(box: Item, letter: Item) -> bool:
    x = (letter["x0"] + letter["x1"]) / 2
    y = (letter["top"] + letter["bottom"]) / 2
    return bool(box["x0"] <= x <= box["x1"] and box["top"] <= y <= box["bottom"])


class _Neighbours:
    def __init__(self, letters: Iterable[Item]) -> None:
        self.squares: dict[tuple[int, int], list[Item]] = defaultdict(list)
        for letter in letters:
            self.squares[int(letter["x0"] // SQUARE), int(letter["bottom"] // SQUARE)].append(
                letter
            )

    def of(self, letter: Item) -> Iterator[Item]:
        x = int(letter["x0"] // SQUARE)
        y = int(letter["bottom"] // SQUARE)
        for square in product((x - 1, x, x + 1), (y - 1, y, y + 1)):
            yield from (other for other in self.squares.get(square, ())[:50] if other is not letter)


def lift(letters: list[Item]) -> None:
    """Raised letters become superscripts, and come down to their neighbour's line."""
    inked = sorted((letter for letter in letters if letter["text"].strip()), key=lambda c: c["x0"])
    neighbours = _Neighbours(inked)
    for letter in inked:
        if base := next((n for n in neighbours.of(letter) if _is_off_line(letter, n)), None):
            # A letter is a footnote's mark only if it is small and alone: 3rd has a raised d.
            small = letter["size"] < 0.9 * base["size"] and letter["bottom"] < base["bottom"]
            follows = any(n.get("lifted") and n["text"] in "nr" for n in neighbours.of(letter))
            letter["lifted"] = True
            if letter["text"].isdigit() or (small and not follows):
                letter["text"] = raised(letter["text"])
            letter.update({side: base[side] for side in ("top", "doctop", "bottom", "size")})


def _is_off_line(letter: Item, base: Item) -> bool:
    size = base["size"]
    rise = base["bottom"] - letter["bottom"]
    if abs(rise) < 0.1 * size or letter["size"] > size + 0.1:
        return False
    gap = max(letter["x0"] - base["x1"], base["x0"] - letter["x1"])
    lowered = letter["size"] < 0.85 * size and -0.5 * size < rise < 0
    return bool(-0.2 * size < gap < 0.35 * size and (lowered or 0.2 * size < rise < 0.75 * size))


def overprint(letters: list[Item]) -> None:
    """A digit with another digit on top of it is as good as struck out."""
    digits = [letter for letter in letters if letter["text"].isdigit()]
    neighbours = _Neighbours(digits)
    hit = [
        digit
        for digit in digits
        if any(
            other["text"] != digit["text"] and holds(other, digit) for other in neighbours.of(digit)
        )
    ]
    for digit in hit:
        digit["text"] = struck(digit["text"])


def strike(letters: list[Item], strokes: Iterable[tuple[Point, Point]]) -> None:
    by_height: dict[int, list[Item]] = defaultdict(list)
    for letter in letters:
        by_height[int((letter["top"] + letter["bottom"]) / 2)].append(letter)
    for stroke in strokes:
        (left, y), (right, other_y) = sorted(stroke)
        if right - left < 2:
            continue
        slope = (other_y - y) / (right - left)
        low = min(y, other_y) - SQUARE / 2
        high = max(y, other_y) + SQUARE / 2
        for height in (height for height in by_height if low <= height <= high):
            for letter in by_height[height]:
                x = (letter["x0"] + letter["x1"]) / 2
                middle = (letter["top"] + letter["bottom"]) / 2
                reach = 0.22 * letter["size"] + abs(slope) * letter["width"] / 2
                crossed = left <= x <= right and abs(y + slope * (x - left) - middle) < reach
                if crossed and STRUCK not in letter["text"]:
                    letter["text"] = struck(letter["text"])
