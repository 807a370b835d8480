"""Template filters. Figures arrive as Decimals, or as the strings that JSON keeps them in."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import template
from django.utils.html import format_html

from ncdex_delivery import figures
from ncdex_delivery.languages.catalogue import translate

register = template.Library()
UNKNOWN = "—"
TONES = {
    "good": "accepted par good_delivery within valid settled completed saved upheld in_stock "
    "published trading agreed approved paid received active delivered",
    "warn": "discounted discount incomplete missing open superseded scan draft requested deposited "
    "paused",
    "bad": "rejected reject outside_tolerance exceeded failed returned defaulted lapsed "
    "written_off overdue damaged",
    "busy": "tender_period tendered allocated withdrawing sampled assaying ready waiting submitted "
    "reading saving in_yard counting asked sent",
}
_TONE_OF = {word: tone for tone, words in TONES.items() for word in words.split()}
# A certificate is also "accepted", so the grade goes by the trade's own word.
GRADES = {"accepted": "Par or better"}
Figure = Decimal | str | None


@register.filter
def rupees(value: Figure) -> str:
    return UNKNOWN if value in (None, "") else figures.rupees(Decimal(value or 0))


@register.filter
def kg(value: Figure) -> str:
    return UNKNOWN if value in (None, "") else f"{plain(value)} kg"


@register.filter
def grouped(value: Figure, places: int) -> str:
    return UNKNOWN if value in (None, "") else figures.grouped(Decimal(value or 0), places)


@register.filter
def plain(value: Figure) -> str:
    if value in (None, ""):
        return UNKNOWN
    figure = Decimal(value or 0)
    return figures.grouped(figure, len(figures.plain(figure).partition(".")[2]))


@register.filter
def day(value: date | str) -> str:
    found = date.fromisoformat(value) if isinstance(value, str) and value else value
    return f"{found.day} {found:%b %Y}" if isinstance(found, date) else UNKNOWN


@register.filter
def badge(word: str, label: str = "") -> str:
    if not word:
        return UNKNOWN
    text = translate(label or word.replace("_", " ").capitalize())
    return format_html('<span class="badge {}">{}</span>', _TONE_OF.get(word, ""), text)


@register.filter
def owed(value: Figure) -> str:
    """Where the words beside it say which way the money goes."""
    return rupees(abs(Decimal(value or 0)))


@register.filter
def zipped(first: Iterable[object], second: Iterable[object]) -> list[tuple[object, object]]:
    return list(zip(first, second, strict=True))


@register.filter
def grade(outcome: str) -> str:
    return badge(outcome, GRADES.get(outcome, ""))


@register.filter
def labels(result: Mapping[str, Any], which: str) -> list[str]:
    """The labels of a grade's failed or missing checks."""
    named = {found["parameter"]: found["label"] for found in result.get("findings", ())}
    named |= result.get("labels", {})
    return [translate(named.get(name, name)) for name in result[which]]
