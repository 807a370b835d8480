"""Tables that are only lined up: instrument reports, and the text of a PDF without ruled cells."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, pairwise

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.tables.asides import (
    is_figure,
    is_limits_caption,
    is_page_mark,
    shape,
    statistic,
)
from ncdex_delivery.tables.formats.alignment import Columns, Line, text_of
from ncdex_delivery.tables.formats.encodings import Text
from ncdex_delivery.tables.grid import Sheet
from ncdex_delivery.tables.limits import check_columns, check_rows
from ncdex_delivery.tables.reading import MOST_PROBLEMS, listed, quoted
from ncdex_delivery.tables.vocabulary import HEADING_WITHIN, Vocabulary

SAMPLED_LINES = 2000
STRAY_SHARE = 0.25
_RULE = re.compile(r"[-=_*`+|:\s─═]+")


@dataclass
class _Section:
    """The lines under one heading line, and under its repeats on later pages."""

    headings: list[Line]
    body: list[Line] = field(default_factory=list)


def read_text_printout(text: Text, vocabulary: Vocabulary, to_beat: int) -> Sheet | None:
    head = [
        Line(line[:2000], 0) for line in islice(filter(str.strip, text.lines()), HEADING_WITHIN)
    ]
    if max((_score(line, vocabulary) for line in head), default=0) < max(2, to_beat + 1):
        return None
    check_rows(sum(1 for line in text.lines() if not line.isspace()))
    lines = [
        Line(line.replace("\f", "").expandtabs().rstrip(), number)
        for number, line in enumerate(text.lines(), 1)
        if line.strip()
    ]
    return read_printout(lines, vocabulary, "fixed-width report")


def _score(line: Line, vocabulary: Vocabulary) -> int:
    """How many fields a line names, if it could be a line of headings."""
    phrases = line.phrases()
    texts = [text_of(phrase) for phrase in phrases]
    if any(text.endswith(":") for text in texts):
        return 0
    if any(map(is_figure, texts)) and not vocabulary.heads_list(texts):
        return 0
    # Narrow columns leave single spaces between headings, but a sentence is not a heading line.
    if len(phrases) > 2 or len(line.words()) == len(phrases) + 1 == 2:
        texts += [w.text for p in phrases if not vocabulary.field_of(text_of(p)) for w in p]
    return vocabulary.score(texts)


def read_printout(lines: Sequence[Line], vocabulary: Vocabulary, layout: str) -> Sheet | None:
    """None if no line reads as headings."""
    lines = [line for line in lines if not _RULE.fullmatch(line.text)]
    scores = [_score(line, vocabulary) for line in lines[:HEADING_WITHIN]]
    if max(scores, default=0) < 2:
        return None
    # An earlier table may have fewer known headings. A line of labels has no figures under it.
    first = next(
        at
        for at, score in enumerate(scores)
        if score == max(scores) or (score >= 2 and _stands_over_figures(lines[at + 1 : at + 3]))
    )
    return _Reader(lines, first, vocabulary, layout).read()


def _stands_over_figures(below: Sequence[Line]) -> bool:
    return any(
        is_figure(word.text) and "." in word.text
        for line in below
        if ":" not in line.text
        for word in line.words()
    )


def read_unheaded(lines: Sequence[Line], vocabulary: Vocabulary, layout: str) -> Sheet:
    """Print with no known headings: a table whose headings can be mapped, or labels and values."""
    labelled = any(vocabulary.names_value(text_of(line.phrases()[0])) for line in lines)
    for at, (line, below) in enumerate(pairwise(lines)):
        if not labelled and _heads_figures(line, below, 2):
            with suppress(InputError):
                return _Reader(lines, at, vocabulary, layout).read()
            break
    sheet = Sheet(layout, printed="line")
    for line in lines:
        sheet.add([text_of(phrase) for phrase in line.phrases()], line.number, line.page)
    return sheet


def add_line(sheet: Sheet, line: Line) -> None:
    if texts := [text_of(phrase) for phrase in line.phrases()]:
        sheet.add_outside(texts, line.number, line.page)


def _heads_figures(line: Line, below: Line, least: float) -> bool:
    """Whether a line of several words stands over figures as headings would."""
    return (
        not re.search(r"[\d:]", line.text)
        and len(line.phrases()) >= least
        and is_mostly_figures([word.text for word in below.words()])
    )


def is_mostly_figures(texts: Sequence[str]) -> bool:
    figures = sum(map(is_figure, texts))
    return figures >= 2 and figures > len(texts) / 2


class _Reader:
    def __init__(
        self, lines: Sequence[Line], first: int, vocabulary: Vocabulary, layout: str
    ) -> None:
        self.lines = lines
        self.first = first
        self.vocabulary = vocabulary
        self.sheet = Sheet(layout, printed="line")
        self.problems: list[Problem] = []
        self.short: list[int] = []
        self.furniture = {shape(line.text) for line in lines[:first]} - {""}
        self._go_under(lines[first])

    def _go_under(self, heading: Line) -> None:
        headings = [text_of(phrase) for phrase in heading.phrases()]
        self.width = len(headings)
        fields = filter(None, map(self.vocabulary.field_of, headings))
        # A certificate's rows are known by the parameters that they name, not by their figures.
        self.listing = any(f.role == "names" for f in fields)

    def read(self) -> Sheet:
        for section in self.sections():
            self.add(section)
        if self.problems:
            shown = self.problems[:MOST_PROBLEMS]
            more = len(self.problems) - MOST_PROBLEMS
            raise InputError(shown + ([Problem(f"and {more:,} more problems")] if more > 0 else []))
        if self.short:
            self.sheet.warnings.append(
                f"The last column is blank in {listed(map(self.sheet.place, self.short))}. "
                "Check that no value has slipped to the left."
            )
        return self.sheet

    def _fault(self, line: Line, cause: str) -> None:
        page = f"page {line.page}" if line.page else ""
        self.problems.append(Problem(f"{cause}: {quoted(line.text)}", row=line.number, file=page))

    def sections(self) -> list[_Section]:
        for line in self.lines[: self.first]:
            texts = [word.text for word in line.words()]
            if (
                not self.listing
                and is_mostly_figures(texts)
                and len(texts) >= max(4, self.width / 2)
            ):
                self._fault(line, "a line of figures stands above the headings")
            add_line(self.sheet, line)
        sections: list[_Section] = []
        at = self.first
        lines = self.lines
        while at < len(lines):
            end = at + 1
            if at == self.first or self._is_heading(at):
                self._go_under(lines[at])
                while end < min(at + 3, len(lines)) and self._continues_heading(lines[end]):
                    end += 1
                if not (sections and _lined_up(sections[-1].headings, lines[at:end])):
                    sections.append(_Section(list(lines[at:end])))
            else:
                sections[-1].body.append(lines[at])
            at = end
        return sections

    def _is_heading(self, at: int) -> bool:
        line = self.lines[at]
        if len(re.findall(r"\d", line.text[:200])) >= 12:
            return False
        if _score(line, self.vocabulary) >= 2:
            return True
        return (
            at + 1 < len(self.lines)
            and not (self.listing and any(map(self._is_data, self.lines[at : at + 2])))
            and _heads_figures(line, self.lines[at + 1], max(3, 0.6 * self.width))
            and shape(line.text) not in self.furniture
            and not _summary_label(line)
        )

    def _continues_heading(self, line: Line) -> bool:
        texts = [text_of(phrase) for phrase in line.phrases()]
        if re.search(r"\d", line.text) or is_limits_caption(line.text):
            return False
        return not self.listing or all(t[0] == "(" or self.vocabulary.unit(t) for t in texts)

    def _is_data(self, line: Line) -> bool:
        words = line.text.replace("|", " ").split()
        if self.listing:
            texts = [text_of(phrase) for phrase in line.phrases()]
            return len(texts) > 1 and any(self.vocabulary.names_value(text) for text in texts[:3])
        if is_mostly_figures(words):
            return not is_page_mark(line.text)
        if shape(line.text) in self.furniture or is_page_mark(line.text):
            return False
        return (
            len(line.phrases()) >= max(2, 0.6 * self.width)
            and bool(re.search(r"\d", line.text))
            and not re.search(r"[^\W\d] ?\.?:", line.text)
        )

    def add(self, section: _Section) -> None:
        self._go_under(section.headings[0])
        body = section.body
        summary = [not self.listing and bool(_summary_label(line)) for line in body]
        data = [not s and self._is_data(line) for line, s in zip(body, summary, strict=True)]
        sure = [line for line, is_data in zip(body, data, strict=True) if is_data]
        sample = sure[:: len(sure) // SAMPLED_LINES + 1]
        columns = Columns(
            section.headings, sample, self.vocabulary, 0 if self.listing else STRAY_SHARE
        )
        heading = section.headings[0]
        check_columns(len(columns.bands), heading.number)
        if sure or not self.sheet.starts:
            self.sheet.starts.add(len(self.sheet.rows))
            self.sheet.add(columns.headings, heading.number, heading.page)
        else:
            add_line(self.sheet, heading)
        wrapped = {} if self.listing else self._wrapped(body, data, columns)
        ends = Counter(_filled(columns.cut(line.phrases()) or []) for line in sample)
        usual_end = max(ends, key=ends.__getitem__, default=0)
        full_width = ends[usual_end] >= 0.6 * len(sample) and not self.listing
        last = [""] * len(columns.bands)
        for at, line in enumerate(body):
            if summary[at]:
                self._add_summary(line, columns, bool(sure))
            elif self.listing:
                self._add_listed(line, columns, data[at])
            elif at in wrapped:
                index, rest = wrapped[at]
                last[index] += rest
            elif data[at] or self._is_among_data(body, data, at, columns):
                cells = columns.cut(line.phrases())
                if cells is None:
                    self._fault(line, "the line does not fit the columns of the others")
                elif full_width and _filled(cells) < usual_end - 1:  # one may be a true blank
                    self._fault(line, "the line stops short of the others")
                else:
                    self.sheet.add(last := cells, line.number, line.page)
                    if full_width and _filled(cells) < usual_end:
                        self.short.append(len(self.sheet.rows) - 1)
            else:
                add_line(self.sheet, line)

    def _wrapped(
        self, body: list[Line], data: list[bool], columns: Columns
    ) -> dict[int, tuple[int, str]]:
        """The lines that only carry on the name in the row above, with their column and text."""
        fields = map(self.vocabulary.field_of, columns.headings)
        naming = [i for i, field in enumerate(fields) if field and field.role == "identifier"]
        found: dict[int, tuple[int, str]] = {}
        sure = set()
        above = None
        for at, line in enumerate(body):
            if data[at]:
                above = at
            elif above is not None and len(line.phrases()) == 1 and not is_page_mark(line.text):
                cells = columns.cut(line.phrases()) or []
                for index in (index for index in naming if cells and cells[index]):
                    start = (columns.cut(body[above].phrases()) or cells)[index]
                    under = (
                        line.page == body[at - 1].page and line.number == body[at - 1].number + 1
                    )
                    if start.endswith(("-", "/")) and (
                        at - 1 == above or at - 1 in found or re.search(r"\d", line.text)
                    ):
                        sure.add(at)
                    if at in sure or (under and (at - 1 == above or at - 1 in found)):
                        found[at] = index, cells[index]
                        if index:  # a row of its own would have something in the first column
                            sure.add(at)
        # Otherwise a lone name is a row that lost its figures, unless most rows have one.
        return found if len(found) > max(1, sum(data) / 2) else {at: found[at] for at in sure}

    def _is_among_data(self, body: list[Line], data: list[bool], at: int, columns: Columns) -> bool:
        """A line that has lost most of its figures is still a row, and must not be passed over."""
        line = body[at]
        beside = [
            other
            for other in (at - 1, at + 1)
            if 0 <= other < len(body) and data[other] and body[other].page == line.page
            if abs(body[other].number - line.number) == 1
        ]
        if (
            shape(line.text) in self.furniture
            or is_page_mark(line.text)
            or not (words := line.words())
        ):
            return False
        if re.match(r"\s*[^\W\d][^:]*:", line.text) or self.vocabulary.field_of(
            text_of(line.phrases()[0])
        ):
            return False  # a label and its value
        starts = bool(re.search(r"\d", words[0].text)) and bool(
            (columns.cut([[words[0]]]) or [""])[0]
        )
        fits = starts and ":" not in line.text
        return len(beside) == 2 or (
            fits and (bool(beside) or (len(words) > 1 and is_figure(words[1].text)))
        )

    def _add_summary(self, line: Line, columns: Columns, headed: bool) -> None:
        label = _summary_label(line)
        figures = line.words()[len(label.split()) :]
        cells = columns.cut([[word] for word in figures]) if headed else None
        if cells:
            self.sheet.add([label, *cells[1:]], line.number, line.page)
        else:
            add_line(self.sheet, line)

    def _add_listed(self, line: Line, columns: Columns, named: bool) -> None:
        phrases = line.phrases()
        cells = columns.cut(phrases)
        labelled = (
            ":" in line.text
            and not named
            and self.vocabulary.field_of(line.text.split(":")[0].strip())
        )
        if (
            cells
            and not labelled
            and shape(line.text) not in self.furniture
            and not is_page_mark(line.text)
            and not is_limits_caption(line.text)
        ):
            whole = all(any(text_of(phrase) in cell for cell in cells) for phrase in phrases)
            if whole or named:
                self.sheet.add(cells, line.number, line.page)
                return
        if named:
            self._fault(line, "the line does not fit the columns of the others")
        add_line(self.sheet, line)


def _summary_label(line: Line) -> str:
    words = line.text.replace("|", " ").split(None, 4)
    if len(words) < 2 or words[0][0].isdigit():
        return ""
    labels = (" ".join(words[:count]) for count in (3, 2, 1) if count < len(words))
    return next((label for label in labels if statistic(label)), "")


def _lined_up(first: Sequence[Line], again: Sequence[Line]) -> bool:
    """Whether these are the same headings in the same places, perhaps without their units."""
    ours, theirs = (
        [word for line in lines[: len(again)] for word in line.words()] for lines in (first, again)
    )
    return len(ours) == len(theirs) and all(
        a.text == b.text and abs(a.left - b.left) < 1 for a, b in zip(ours, theirs, strict=True)
    )


def _filled(cells: Sequence[str]) -> int:
    return max((index for index, cell in enumerate(cells, 1) if cell), default=0)
