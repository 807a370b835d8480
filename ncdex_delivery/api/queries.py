"""What a request's query asks for that its route cannot give."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from django import forms
from django.http import QueryDict
from rest_framework.request import Request

from ncdex_delivery.errors import Problem

MOST_NAMED = 20
STRICT = "handling=strict"


def wants_strict(request: Request) -> bool:
    """RFC 7240: preferences stand between commas, and each may have parameters of its own."""
    preferences = request.headers.get("Prefer", "").lower().split(",")
    return STRICT in (
        "".join(each.partition(";")[0].split()).replace('"', "") for each in preferences
    )


def query_problems(
    query: QueryDict, known: Collection[str], filters: forms.Form | None
) -> Iterator[Problem]:
    for name in list(query)[:MOST_NAMED]:
        values = query.getlist(name)
        if name not in known:
            if (name, values) != ("format", ["json"]):
                yield Problem(_unknown(name, known), name[:60])
        elif len(set(values)) > 1:
            yield Problem("It is given more than once, and only the last is used.", name)
        elif not values[0].strip() and name != "cursor":
            yield Problem("It is empty, so it was not used.", name)
        elif name == "limit" and not (values[0].isdecimal() and values[0].strip("0")):
            yield Problem("Give a whole number, 1 or more.", name)
        elif filters and name in filters.fields and (why := _unheeded(filters, name, values[0])):
            yield Problem(why, name)


def _unknown(name: str, known: Collection[str]) -> str:
    if close := get_close_matches(name[:60].lower(), known, 1):
        return f"Not a parameter here. Did you mean {close[0]}?"
    return f"Not a parameter here ({', '.join(known) or 'there are none'})."


def _unheeded(filters: forms.Form, name: str, text: str) -> str:
    """A filter reads some slips as no question at all, and others as one that nothing answers."""
    filters.is_valid()
    field = filters.fields[name]
    if name in filters.errors:
        return ""
    if isinstance(field, forms.NullBooleanField) and filters.cleaned_data[name] is None:
        return f"'{text[:60]}' filters nothing. Write true or false."
    doubt = getattr(field, "doubt", None)
    return str(doubt(text.strip())) if doubt else ""
