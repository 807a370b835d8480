"""A specification as a form. Its fields follow from the schema, setting for setting."""

import tomllib
from collections.abc import Iterator
from datetime import date
from decimal import Decimal, InvalidOperation
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli_w
from django import forms
from pydantic.fields import FieldInfo

from ncdex_delivery.contracts.rules.parameters import Rule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import Form

MOST_ITEMS = 80
LABELS = {
    "assumed": "Assumption, as reports print it",
    "above": "Must be above",
    "possible": "Lowest and highest possible",
    "aliases": "Other headings in files",
    "scale": "Scale, best first",
    "needs": "Worst that passes",
    "parts": "Code parts",
    "weight": "Weight adjustment",
    "default": "Default penalties",
    "source": "Published as",
    "allowance_pct": "Standard allowance, %",
    "expiry_day": "Expiry day (blank for the month's last)",
    "other_limits": "A parameter with no tolerance must meet its limit",
    "package_kg": "A usual package, kg",
    "trim_pct": "Largest trim or untested top-up, %",
    "certificate_months": "Longest life of a certificate, months",
    "delivery_months": "Last delivery date, months from deposit",
    "hsn": "HSN code",
    "gst_pct": "GST, %",
}
HINTS = {
    "commodity": "Its code, in capitals.",
    "first_contract": "As 2026-12.",
    "opens_at": "As 10:00.",
    "closes_at": "As 17:00.",
    "min": "Below this the lot is rejected.",
    "max": "Above this the lot is rejected.",
    "par_min": "Below this a discount applies.",
    "par_max": "Above this a discount applies.",
    "possible": "One a line. A reading outside these is a slip, and is refused.",
    "rate": "Per cent for each point.",
    "slab": "0 for pro rata; otherwise a part slab counts as whole.",
    "parameter": "Its name, as moisture.",
    "quotation_kg": "The weight that a price is for.",
    "parts": "A line for each part, with spaces between its values.",
}


def _kinds(annotation: Any) -> list[Any]:
    """The types that an annotation allows, without None and without its constraints."""
    if get_origin(annotation) is Annotated:
        return _kinds(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for arg in get_args(annotation) if arg is not NoneType for kind in _kinds(arg)]
    return [annotation]


def _rules(annotation: Any) -> list[type[Rule]]:
    return [
        kind for kind in _kinds(annotation) if isinstance(kind, type) and issubclass(kind, Rule)
    ]


def _listed_rules(annotation: Any) -> dict[str, type[Rule]]:
    """For a list of rules, each kind that it can hold, by its `kind`; else nothing."""
    rules = _rules(get_args(annotation)[0]) if get_origin(annotation) is tuple else []
    return {
        get_args(r.model_fields["kind"].annotation)[0] if len(rules) > 1 else "": r for r in rules
    }


def _label(name: str) -> str:
    return (
        LABELS.get(name)
        or name.replace("_pct", ", %").replace("_kg", ", kg").replace("_", " ").capitalize()
    )


def _to_text(value: Any) -> str:
    if isinstance(value, dict):
        return "\n".join(f"{key} = {item}" for key, item in value.items())
    if isinstance(value, list):
        return "\n".join(" ".join(item) if isinstance(item, list) else str(item) for item in value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _from_text(text: str, annotation: Any) -> Any:
    """What will not convert stays text, for the specification's own errors to name."""
    kind, lines = (
        _kinds(annotation)[0],
        [line.strip() for line in text.splitlines() if line.strip()],
    )
    if get_origin(kind) is dict:
        pairs = (line.partition("=") for line in lines)
        return {key.strip(): _from_text(item.strip(), get_args(kind)[1]) for key, _, item in pairs}
    if get_origin(kind) is tuple:
        inner = _kinds(get_args(kind)[0])[0]
        return [
            line.split() if get_origin(inner) is tuple else _from_text(line, inner)
            for line in lines
        ]
    if get_origin(kind) is Literal:
        return next((choice for choice in get_args(kind) if str(choice) == text), text)
    try:
        if kind in (int, Decimal):
            return int(text) if text.lstrip("-").isdecimal() else Decimal(text)
        return (
            date.fromisoformat(text) if kind is date else text == "true" if kind is bool else text
        )
    except (ValueError, InvalidOperation):
        return text


def _is_long(name: str, info: FieldInfo) -> bool:
    return name == "assumed" or get_origin(_kinds(info.annotation)[0]) in (dict, tuple)


def _field(name: str, info: FieldInfo) -> forms.Field:
    kind = _kinds(info.annotation)[0]
    usual = (
        "" if info.is_required() or info.default in (None, "", (), {}) else _to_text(info.default)
    )
    label = _label(name) + (" *" if info.is_required() else "")
    if get_origin(kind) is Literal or kind is bool:
        words = [str(word) for word in get_args(kind)] or ["true", "false"]
        blank = ("", f"As usual: {usual.replace('_', ' ')}" if usual else "")
        return forms.ChoiceField(
            label=label, required=False, choices=[blank, *((w, w.replace("_", " ")) for w in words)]
        )
    hints: dict[Any, str] = {
        dict: "One a line, as name = value.",
        tuple: "One a line.",
        date: "As 2026-12-31.",
    }
    hint, long = HINTS.get(name) or hints.get(get_origin(kind) or kind, ""), _is_long(name, info)
    widget = forms.Textarea({"rows": 3}) if long else forms.TextInput({"placeholder": usual})
    return forms.CharField(label=label, required=False, help_text=hint, widget=widget)


def flatten(source: str) -> dict[str, str]:
    """A TOML file as this form's answers."""

    def walk(rule: type[Rule], data: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
        for name, value in data.items():
            annotation = rule.model_fields[name].annotation
            if kinds := _listed_rules(annotation):
                for index, item in enumerate(value):
                    kind = "" if "" in kinds else item["kind"]
                    yield f"{prefix}{name}.{index}", kind or "item"
                    yield from walk(kinds[kind], item, f"{prefix}{name}.{index}.")
            elif rules := _rules(annotation):
                yield from walk(rules[0], value, f"{prefix}{name}.")
            else:
                yield prefix + name, _to_text(value)

    return dict(
        walk(Specification, tomllib.loads(source.removeprefix("\ufeff"), parse_float=Decimal), "")
    )


class SpecificationForm(Form):
    """A list's item N exists where the hidden field `list.N` gives its kind."""

    def prepare(self) -> None:
        self.additions: list[tuple[str, str]] = []
        self._add_rule(Specification, "", "Commodity and version")

    def _items(
        self, path: str, kinds: dict[str, type[Rule]]
    ) -> Iterator[tuple[str, str, type[Rule]]]:
        for index in range(MOST_ITEMS):
            kind = self.given(f"{path}.{index}")
            if rule := kind and kinds.get("" if kind == "item" else kind):
                yield f"{path}.{index}", kind, rule

    def _add_rule(self, rule: type[Rule], prefix: str, legend: str, item_kind: str = "") -> None:
        own: dict[str, forms.Field] = {}
        nested = {}
        for name, info in sorted(
            rule.model_fields.items(), key=lambda pair: (_is_long(*pair), pair[0] == "assumed")
        ):
            if _listed_rules(info.annotation) or _rules(info.annotation):
                nested[name] = info.annotation
            elif name != "format" and not (name == "kind" and item_kind not in ("", "item")):
                own[prefix + name] = _field(name, info)
        if item_kind:
            own[prefix + "remove"] = forms.BooleanField(label="Remove this", required=False)
        self.add_section(legend, own)
        for name, annotation in nested.items():
            path, kinds = prefix + name, _listed_rules(annotation)
            if not kinds:
                self._add_rule(
                    _rules(annotation)[0],
                    f"{path}.",
                    f"{legend}: {name}" if prefix else _label(name),
                )
                continue
            noun, last = _label(name).removesuffix("s"), -1
            for item, kind, item_rule in self._items(path, kinds):
                self.fields[item], last = (
                    forms.CharField(widget=forms.HiddenInput),
                    int(item.rpartition(".")[2]),
                )
                called = self.given(f"{item}.name") or self.given(f"{item}.parameter") or "(new)"
                self._add_rule(item_rule, f"{item}.", f"{noun} {called}", kind)
            self.additions += [
                (f"{path}.{last + 1}={kind or 'item'}", f"Add a {kind} {noun.lower()}")
                for kind in kinds
            ]

    def source(self) -> str:
        try:
            return tomli_w.dumps({"format": 1, **self._gather(Specification, "")})
        except (TypeError, ValueError) as error:
            raise InputError(f"A value cannot be written: {error}") from None

    def _gather(self, rule: type[Rule], prefix: str) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for name, info in rule.model_fields.items():
            path = prefix + name
            value: Any = None
            if kinds := _listed_rules(info.annotation):
                value = [
                    ({} if kind == "item" else {"kind": kind}) | self._gather(item_rule, f"{item}.")
                    for item, kind, item_rule in self._items(path, kinds)
                    if not self.cleaned_data[f"{item}.remove"]
                ] or None
            elif rules := _rules(info.annotation):
                value = self._gather(rules[0], f"{path}.") or None
            elif text := self.cleaned_data.get(path):
                value = _from_text(text, info.annotation)
            if value is not None:
                data[name] = value
        return data
