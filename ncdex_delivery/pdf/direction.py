"""Which parts of a paragraph run right to left, by Unicode's bidirectional algorithm.

Each character gets a level: an odd one runs right to left, and a higher one lies within a lower.
"""

import re
import unicodedata
from itertools import groupby
from typing import TypeVar

from bidi import algorithm

T = TypeVar("T")
# What the library is shown in place of a character of these classes. It would drop joiners, so they
# pass for accents. And after an Urdu letter it would lay 10-12 out as 12-10, but not after Hebrew.
STAND_INS = {"BN": "\u0300", "AL": "\u05d0", "AN": "0"}
SIGN = re.compile(r"[-+–±](?=\d)")


def levels_of(paragraph: str) -> bytes:
    """The paragraph runs the way of its first letter. A figure stays whole, as it was typed."""
    classes = [] if paragraph.isascii() else list(map(unicodedata.bidirectional, paragraph))
    if "AL" not in classes:
        return bytes(len(paragraph))
    text = "".join(map(STAND_INS.get, classes, paragraph))
    text = SIGN.sub("#", text)  # which, unlike a sign, always stays with its figure
    base = algorithm.get_base_level(text)
    storage = algorithm.get_empty_storage() | {"base_level": base, "base_dir": "LR"[base]}
    algorithm.get_embedding_levels(text, storage)
    algorithm.explicit_embed_and_overrides(storage, False)
    algorithm.resolve_weak_types(storage, False)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    levels = bytearray(each["level"] for each in storage["chars"])
    # Its edition of the algorithm does not pair brackets, and would turn one of the two round.
    opened = []
    for index, character in enumerate(paragraph):
        if character in "([{":
            opened.append(levels[index])
        elif character in ")]}" and opened:
            levels[index] = opened.pop()
    return bytes(levels)


def left_to_right(line: list[tuple[int, T]], level: int = 0) -> list[T]:
    """The parts of one line, each given with its level in reading order, as they stand on paper."""
    stretches: list[list[T]] = []
    for deeper, parts in groupby(line, key=lambda part: part[0] > level):
        if deeper:
            stretches.append(left_to_right(list(parts), level + 1))
        else:
            stretches.extend([part] for _, part in parts)
    if level % 2:
        stretches.reverse()
    return [part for stretch in stretches for part in stretch]
