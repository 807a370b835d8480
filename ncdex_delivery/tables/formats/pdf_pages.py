"""A PDF page as a person sees it: the right way up, filled in, and without what is hidden."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import atan2, degrees, hypot
from typing import Any

from pdfminer.layout import LTPage
from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.utils import apply_matrix_pt
from pdfplumber.page import Page, PDFPageAggregatorWithMarkedContent

from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.formats.pdf_annotations import read_annotations
from ncdex_delivery.tables.formats.pdf_letters import (
    Item,
    holds,
    lift,
    overprint,
    strike,
    typed,
)
from ncdex_delivery.tables.reading import listed, quoted

_UNPAINTED = "unpainted"
MOST_FILLS = 3000


class _Device(PDFPageAggregatorWithMarkedContent):
    """Tags the letters that are laid out but not painted, as a scanner's guesses are."""

    def begin_page(self, page: Any, ctm: Any) -> None:
        self.page_matrix = ctm
        super().begin_page(page, ctm)

    def render_string(self, textstate: Any, *args: Any) -> None:
        self.cur_tag = _UNPAINTED if textstate.render in (3, 7) else None
        super().render_string(textstate, *args)


class SeenPage(Page):
    def __init__(self, source: Page) -> None:
        super().__init__(source.pdf, source.page_obj, source.page_number)
        self.loose: list[str] = []  # print that stands on no line, such as a watermark
        self.doubts: list[str] = []
        self.scanned = False

    @classmethod
    def upright(cls, source: Page) -> "SeenPage":
        page = cls(source)
        angles = Counter(_angle(item) for item in page.painted if _is_letter(item))
        turn = max((0, 90, 180, 270), key=angles.__getitem__)
        if turn:
            rotation = (page.rotation + turn) % 360
            source.page_obj.rotate = source.page_obj.attrs["Rotate"] = int(rotation)
            page = cls(source)
        return page

    @cached_property
    def layout(self) -> LTPage:
        self.device = _Device(self.pdf.rsrcmgr, pageno=self.page_number)
        PDFPageInterpreter(self.pdf.rsrcmgr, self.device).process_page(self.page_obj)
        return self.device.get_result()

    @cached_property
    def painted(self) -> list[Item]:
        """Everything on the page, in the order that it is painted."""
        return list(self.iter_layout_objects(list(self.layout)))

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Where a point of the PDF's own is on the page as it is now turned."""
        return self.point2coord(apply_matrix_pt(self.device.page_matrix, (x, y)))

    def parse_objects(self) -> dict[str, list[Item]]:
        objects: dict[str, list[Item]] = defaultdict(list)
        for item in self.painted:
            objects[item["object_type"]].append(item)
        pictured = sum(image["width"] * image["height"] for image in objects["image"])
        self.scanned = pictured > 0.8 * self.width * self.height
        seen = objects["char"] if self.scanned else self._seen()
        letters = [letter for letter in seen if not _angle(letter)]
        lift(letters)
        overprint(letters)
        rules = [*objects["line"], *(rect for rect in objects["rect"] if rect["height"] < 2.5)]
        marks = read_annotations(self.page_obj, self.locate, letters)
        strike(letters, [*map(_ends, rules[:MOST_FILLS]), *marks.strokes])
        self.doubts += marks.doubts
        letters += marks.texts
        beside = [*letters, *objects["line"], *objects["rect"]]
        letters += self._set_upright([letter for letter in seen if _angle(letter)], beside)
        objects["char"] = letters
        return dict(objects)

    def _seen(self) -> list[Item]:
        """Leaves out letters that are not painted, white on white, covered or off the page."""
        page = dict(zip(("x0", "top", "x1", "bottom"), self.cropbox, strict=True))
        fills = [
            (order, item)
            for order, item in enumerate(self.painted)
            if item["object_type"] == "image" or (item.get("fill") and item["height"] > 4)
        ][:MOST_FILLS]
        patches = [
            (order, item)
            for order, item in fills
            if item["object_type"] == "rect" and _shade(item) in (0, 1)
            if item["width"] * item["height"] < self.width * self.height / 4
        ]
        seen = []
        unseen = ""
        for order, letter in enumerate(self.painted):
            if letter["object_type"] != "char":
                continue
            # Headings are often white on a shading that the parser does not report.
            white = _shade(letter) == 1 and not letter["text"].isalpha()
            if (
                letter.get("tag") == _UNPAINTED
                or not holds(page, letter)
                or any(later > order and holds(patch, letter) for later, patch in patches)
                or (white and not any(_shade(f) != 1 and holds(f, letter) for _, f in fills))
            ):
                unseen += letter["text"]
            else:
                seen.append(letter)
                unseen += "" if unseen.endswith(" ") else " "
        if any(map(str.isdigit, unseen)):
            self.doubts.append(f"has hidden text, which is left out: {quoted(unseen)}")
        return seen

    def _set_upright(self, turned: list[Item], beside: list[Item]) -> list[Item]:
        """Headings that run up or down their columns, each as one piece at its foot."""
        left = min((item["x0"] for item in beside), default=0)
        right = max((item["x1"] for item in beside), default=0)
        headings = []
        figures = []
        for run in _runs(turned):
            text = "".join(letter["text"] for letter in run).strip()
            x = (run[0]["x0"] + run[0]["x1"]) / 2
            foot = max(letter["bottom"] for letter in run)
            if is_figure(text):
                figures.append(text)
            elif _angle(run[0]) in (90, 270) and left < x < right:
                headings += [typed(text, x - 2, x + 2, foot), typed(" ", x + 2, x + 3, foot)]
            elif text:
                self.loose.append(text)
        if figures:
            self.doubts.append(f"has figures turned another way, not read: {listed(figures)}")
        return headings


def _is_letter(item: Item) -> bool:
    return item["object_type"] == "char" and not item["text"].isspace()


def _angle(letter: Item) -> int:
    """Anticlockwise, in steps of 15 degrees so that a crooked scan is still upright."""
    a, b = letter["matrix"][:2]
    return round(degrees(atan2(b, a)) / 15) * 15 % 360


def _shade(item: Item) -> float | None:
    """0 for black, 1 for white, and None for a picture or a pattern."""
    colour = item.get("non_stroking_color")
    parts: list[Any] = list(colour) if isinstance(colour, tuple | list) else [colour]
    if (
        item.get("ncs") == "Separation"
        or not parts
        or not all(isinstance(p, int | float) for p in parts)
    ):
        return None
    return round(1 - max(parts) if len(parts) == 4 else sum(parts) / len(parts), 2)


def _ends(rule: Item) -> tuple[tuple[float, float], tuple[float, float]]:
    if rule["object_type"] == "line":
        return rule["pts"][0], rule["pts"][-1]
    middle = (rule["top"] + rule["bottom"]) / 2
    return (rule["x0"], middle), (rule["x1"], middle)


def _runs(letters: list[Item]) -> Iterator[list[Item]]:
    """Letters that were painted one after another along one line."""
    run: list[Item] = []
    for letter in letters:
        if run:
            across, down = (abs(letter[side] - run[-1][side]) for side in ("x0", "top"))
            far = hypot(across, down) > 1.5 * max(letter["width"], letter["height"])
            if (
                far
                or _angle(letter) != _angle(run[-1])
                or (_angle(letter) in (90, 270) and across > 2)
            ):
                yield run
                run = []
        run.append(letter)
    if run:
        yield run
