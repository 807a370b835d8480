"""What has been added to a PDF's page: filled-in fields, typed notes, strokes and stamps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pdfminer.pdftypes import resolve1
from pdfminer.utils import decode_text

from ncdex_delivery.tables.formats.pdf_letters import Item, Point, holds, typed
from ncdex_delivery.tables.reading import quoted

_NOT_SHOWN = 2 | 32  # the flags Hidden and NoView
_HARMLESS = ("Link", "Popup", "Highlight", "Underline", "Squiggly")
DEEPEST_FIELD = 20


@dataclass
class Annotations:
    texts: list[Item] = field(default_factory=list)
    strokes: list[tuple[Point, Point]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def read_annotations(
    page: Any, locate: Callable[[float, float], Point], letters: list[Item]
) -> Annotations:
    found = Annotations()
    for annotation in map(resolve1, resolve1(page.annots) or ()):
        if not isinstance(annotation, dict) or int(resolve1(annotation.get("F", 0))) & _NOT_SHOWN:
            continue
        kind = _text(annotation.get("Subtype"))
        said = _text(annotation.get("Contents"))
        boxes = _boxes(annotation, locate)
        if kind == "Widget":
            if value := _field_value(annotation):
                found.texts.append(_placed(value, boxes[0], letters))
        elif kind == "StrikeOut":
            for box in boxes:
                for letter in (letter for letter in letters if holds(box, letter)):
                    middle = (letter["top"] + letter["bottom"]) / 2
                    found.strokes.append(((letter["x0"] - 1, middle), (letter["x1"] + 1, middle)))
        elif kind == "FreeText" and said:
            found.texts.append(_placed(said, boxes[0], letters))
            found.doubts.append(f"has text that was typed over it afterwards: {quoted(said)}")
        elif said and kind != "Link":
            found.doubts.append(f"has a note, which is not read: {quoted(said)}")
        elif kind not in _HARMLESS:
            marked = "".join(letter["text"] for letter in letters if holds(boxes[0], letter))
            if any(map(str.isdigit, marked)) or kind == "Stamp":
                where = f" over {quoted(marked)}" if marked.strip() else ""
                found.doubts.append(f"has a drawing or stamp added{where}; check what it says")
    return found


def _text(value: Any) -> str:
    value = resolve1(value)
    if isinstance(value, bytes):
        value = decode_text(value)
    return " ".join(str(getattr(value, "name", value) or "").split())


def _boxes(annotation: dict[str, Any], locate: Callable[[float, float], Point]) -> list[Item]:
    quads = resolve1(annotation.get("QuadPoints"))
    numbers = [float(resolve1(number)) for number in quads or resolve1(annotation["Rect"])]
    points = list(map(locate, numbers[::2], numbers[1::2]))
    boxes = []
    for start in range(0, len(points), 4):
        across, down = zip(*points[start : start + 4], strict=True)
        boxes.append({"x0": min(across), "x1": max(across), "top": min(down), "bottom": max(down)})
    return boxes


def _field_value(widget: dict[str, Any]) -> str:
    inherited: dict[str, Any] = {}
    holder: Any = widget
    for _ in range(DEEPEST_FIELD):
        if isinstance(holder, dict):
            inherited = holder | inherited
            holder = resolve1(holder.get("Parent"))
    kind = _text(inherited.get("FT"))
    if kind == "Btn":
        return "" if _text(widget.get("AS")) in ("", "Off") else "✓"
    return _text(inherited.get("V")) if kind in ("Tx", "Ch") else ""


def _placed(text: str, box: Item, letters: list[Item]) -> Item:
    """On the line of print that runs through its box, if one does."""
    middle = (box["top"] + box["bottom"]) / 2
    line = box | {"x0": float("-inf"), "x1": float("inf")}
    bottoms = (letter["bottom"] for letter in letters if holds(line, letter))
    bottom = min(bottoms, key=lambda y: abs(y - 5 - middle), default=middle + 5)
    return typed(text, box["x0"] + 2, min(box["x1"] - 2, box["x0"] + 2 + 5 * len(text)), bottom)
