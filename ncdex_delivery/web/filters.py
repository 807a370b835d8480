"""Template filters. Figures arrive as Decimals, or as the strings that JSON keeps them in."""

from datetime import date
from decimal import Decimal

from django import template
from django.utils.html import format_html

from ncdex_delivery import figures

register = template.Library()
UNKNOWN = "—"
TONES = {
    "good": "accepted par good_delivery within valid settled completed saved upheld in_stock "
    "published trading agreed approved paid",
    "warn": "discounted discount incomplete missing open superseded scan draft requested deposited",
    "bad": "rejected reject outside_tolerance exceeded failed returned defaulted lapsed "
    "written_off overdue",
    "busy": "tender_period tendered allocated withdrawing sampled assaying ready waiting submitted "
    "reading saving in_yard counting asked",
}
_TONE_OF = {word: tone for tone, words in TONES.items() for word in words.split()}
Figure = Decimal | str | None


@register.filter
def rupees(value: Figure) -> str:
    return UNKNOWN if value in (None, "") else figures.rupees(Decimal(value or 0))


@register.filter
def kg(value: Figure) -> str:
    return UNKNOWN if value in (None, "") else figures.kilograms(Decimal(value or 0))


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
    text = label or word.replace("_", " ").capitalize()
    return (
        format_html('<span class="badge {}">{}</span>', _TONE_OF.get(word, ""), text)
        if word
        else UNKNOWN
    )


@register.filter
def owed(value: Figure) -> str:
    """Where the words beside it say which way the money goes."""
    return rupees(abs(Decimal(value or 0)))
