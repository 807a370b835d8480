"""Rows that are about a table and not part of it: statistics, remarks and page furniture."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ncdex_delivery.tables.grid import RAISED_DIGITS, STRUCK, Cell, Row, Stored

_STATISTIC = re.compile(
    r"(?:(?:grand|sub|lot|page|overall)[ -]?)?"
    r"(?:(?P<mean>average|avg|mean)|(?P<count>n|count)|totals?|sum|min(?:imum)?|max(?:imum)?|median"
    r"|(?P<limits>limits?|standard|basis|spec(?:ification)?s?|requirements?|tolerances?"
    r"|permissible|norms?|max ?/ ?min|min ?/ ?max)"
    r"|range|s\.? ?d|st(?:an)?d(?:ard)?\.? ?dev(?:iation)?|c\.? ?v|q ?99)"
    # Premier prints the average colour grade against the word: "Avg51-5".
    r"(?:[\s.:%()±+/-]*|(?<=avg) ?\d\d-\d| (?:of|for) .*| values?:?)",
    re.IGNORECASE,
)
_CODE = re.compile(rf"(?!(?:{_STATISTIC.pattern})$)[^\W_][^\s:]*", re.IGNORECASE)
_FIGURE = re.compile(rf"[<>+-]?\d[\d.,{STRUCK}]*(?<!,)%?[{RAISED_DIGITS}*#]*|\d\d-\d")
_LIMITS = (
    r"limits?|spec(?:ification)?s?|requirements?|norms?|tolerances?|criteri(?:a|on)"
    r"|(?:rejection|acceptance) levels?|as per (?:ncdex|(?:the )?(?:contract|exchange))$"
)
_AMONG_WORDS = re.compile(
    rf"(?<!\S)(?:(?P<mean>average|avg|mean)|(?P<limits>{_LIMITS}|standard|basis)|total|minimum|maximum)"
    r"(?:[.:]?(?!\S)|\()",
    re.IGNORECASE,
)
_LIMIT_WORD = re.compile(
    rf"\b(?:{_LIMITS}|required|standard|permissible|acceptable|allowed"
    r"|m(?:in|ax)(?:imum)?|ref(?:erence)? (?:range|value)s?)\b",
    re.IGNORECASE,
)
_LIMITS_CAPTION = re.compile(
    rf"\b(?:{_LIMITS})\b(?: (?:of|for|as per|under) .*| ?\(.*\))?\W*$", re.IGNORECASE
)
_RESULTS_CAPTION = re.compile(
    rf"result|report|certificate|(?:per|to|with(?:in)?|meets?) .*(?:{_LIMITS})", re.IGNORECASE
)
_QUANTITY = re.compile(r"(?:[<>≤≥+(₹-]|Rs\.?)? ?\d[\d,]*(?:\.\d+)?(?: ?±.*| ?[^\d\s:/-]\D{0,8})?")
_PAGE = re.compile(r"\bpage:? ?\d+|^\W*end of\b", re.IGNORECASE)
_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}")
_REMARK = re.compile(r"[#*]+ |[^\W\d_][^:]*:(?: |$)")


def statistic(cell: Cell) -> str:
    """What a label such as 'Avg:' announces: "mean", "count" or "other". Otherwise ""."""
    found = isinstance(cell, str) and _STATISTIC.fullmatch(cell)
    return (found.lastgroup or "other") if found else ""


def statistic_among_words(cell: Cell) -> str:
    """As `statistic`, also for 'Lot 41 average' or 'NCDEX limit'. Not for the name of a test."""
    short = isinstance(cell, str) and " " in cell and len(cell) < 50
    found = _AMONG_WORDS.search(str(cell)) if short else None
    return (found.lastgroup or "other") if found else statistic(cell)


def are_codes(cells: Iterable[Cell]) -> Iterator[bool]:
    """Whether each is one word or number, such as S-101, that announces no statistic or remark."""
    return map(bool, map(_CODE.fullmatch, map(str, cells)))


@lru_cache(maxsize=4096)
def is_figure(cell: Cell) -> bool:
    return cell.kind != "fault" if isinstance(cell, Stored) else bool(_FIGURE.fullmatch(cell))


def holds_figure(cell: Cell) -> bool:
    """A number, also one with a sign or a unit. A date, a time or a code is none."""
    if isinstance(cell, Stored):
        return cell.kind in ("number", "fault")
    return bool(_QUANTITY.fullmatch(cell.replace(STRUCK, "")))


def speaks_of_limits(text: str) -> bool:
    return bool(_LIMIT_WORD.search(text.replace("_", " ")))


def is_limits_caption(text: str) -> bool:
    """Such as 'Annexure: contract limits', but not 'Results as per specification'."""
    return (
        len(text) < 100 and bool(_LIMITS_CAPTION.search(text)) and not _RESULTS_CAPTION.search(text)
    )


def is_page_mark(text: str) -> bool:
    return bool(_PAGE.search(text))


def is_remark(row: Row) -> bool:
    """A comment, a 'Label: value' line or a sentence."""
    first, *others = (cell for cell in row if cell)
    if isinstance(first, Stored):
        return False
    if _REMARK.match(first):
        return sum(map(is_figure, others)) <= first.endswith(":")
    return not others and (len(_WORD.findall(first)) >= 3 or is_page_mark(first))


def shape(text: str) -> str:
    """Text without its digits, so that one page's header matches the next one's."""
    return re.sub(r"[\d\s]+", "", text)
