"""A specification as a form. Its fields follow from the schema, setting for setting."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal, InvalidOperation
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli_w
from django import forms
from pydantic.fields import FieldInfo

from ncdex_delivery.contracts.rules.errors import settings_in
from ncdex_delivery.contracts.rules.hints import MEANINGS, label_of
from ncdex_delivery.contracts.rules.rule import Rule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import Form

MOST_ITEMS = 80
PARTS_HINT = "A line for each part, with spaces between its values."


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


def _to_text(value: Any) -> str:
    if isinstance(value, dict):
        return "\n".join(f"{key} = {item}" for key, item in value.items())
    if isinstance(value, list):
        return "\n".join(" ".join(item) if isinstance(item, list) else str(item) for item in value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _from_text(text: str, annotation: Any) -> Any:
    """What will not convert stays text, for the specification's own errors to name."""
    kind = _kinds(annotation)[0]
    lines = [line.strip() for line in text.splitlines() if line.strip()]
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
        if kind is date:
            return date.fromisoformat(text)
    except (ValueError, InvalidOperation):
        return text
    return text == "true" if kind is bool else text


def _is_long(name: str, info: FieldInfo) -> bool:
    return name == "assumed" or get_origin(_kinds(info.annotation)[0]) in (dict, tuple)


def _place(setting: tuple[str, FieldInfo]) -> tuple[bool, ...]:
    """A band says what it covers before its price. Long boxes come last."""
    name, info = setting
    return name not in ("from", "to", "values"), _is_long(name, info), name == "assumed"


def _field(name: str, info: FieldInfo) -> forms.Field:
    kind = _kinds(info.annotation)[0]
    usual = (
        "" if info.is_required() or info.default in (None, "", (), {}) else _to_text(info.default)
    )
    label = label_of(name) + (" *" if info.is_required() else "")
    if get_origin(kind) is Literal or kind is bool:
        words = [str(word) for word in get_args(kind)] or ["true", "false"]
        blank = ("", f"As usual: {usual.replace('_', ' ')}" if usual else "")
        return forms.ChoiceField(
            label=label,
            required=False,
            help_text=MEANINGS.get(name, ""),
            choices=[blank, *((w, w.replace("_", " ")) for w in words)],
        )
    hints: dict[Any, str] = {
        dict: "One a line, as name = value.",
        tuple: "One a line.",
        date: "As 2026-12-31.",
    }
    how = PARTS_HINT if name == "parts" else hints.get(get_origin(kind) or kind, "")
    hint = f"{MEANINGS.get(name, '')} {how}".strip()
    long = _is_long(name, info)
    widget = forms.Textarea({"rows": 3}) if long else forms.TextInput({"placeholder": usual})
    return forms.CharField(label=label, required=False, help_text=hint, widget=widget)


def flatten(source: str) -> dict[str, str]:
    """A TOML file as this form's answers."""

    def walk(rule: type[Rule], data: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
        for name, value in data.items():
            annotation = rule.settings()[name].annotation
            if kinds := _listed_rules(annotation):
                for index, item in enumerate(value):
                    kind = "" if "" in kinds else item["kind"]
                    yield f"{prefix}{name}.{index}", kind or "item"
                    yield from walk(kinds[kind], item, f"{prefix}{name}.{index}.")
            elif rules := _rules(annotation):
                yield from walk(rules[0], value, f"{prefix}{name}.")
            else:
                yield prefix + name, _to_text(value)

    return dict(walk(Specification, settings_in(source), ""))


class SpecificationForm(Form):
    """A list's item N exists where the hidden field `list.N` gives its kind."""

    def prepare(self) -> None:
        # The buttons that add to a list, by the path of the rule that holds the list.
        self._buttons: dict[str, list[tuple[str, str]]] = {}
        self.fields["format"] = forms.CharField(required=False, widget=forms.HiddenInput)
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
        for name, info in sorted(rule.settings().items(), key=_place):
            if _listed_rules(info.annotation) or _rules(info.annotation):
                nested[name] = info.annotation
            elif name != "format" and not (name == "kind" and item_kind not in ("", "item")):
                own[prefix + name] = _field(name, info)
        if item_kind:
            own[prefix + "remove"] = forms.BooleanField(label="Remove this", required=False)
        self.add_section(legend, own)
        for name, annotation in nested.items():
            path = prefix + name
            kinds = _listed_rules(annotation)
            if not kinds:
                self._add_rule(
                    _rules(annotation)[0],
                    f"{path}.",
                    f"{legend}: {name}" if prefix else label_of(name),
                )
                continue
            noun = label_of(name).removesuffix("s")
            last = -1
            for item, kind, item_rule in self._items(path, kinds):
                self.fields[item] = forms.CharField(widget=forms.HiddenInput)
                last = int(item.rpartition(".")[2])
                heading = f"{legend}: {noun.lower()}" if item_kind else noun
                self._add_rule(item_rule, f"{item}.", f"{heading} {self._called(item)}", kind)
            for kind in kinds:
                thing = f"{kind} {noun.lower()}".strip()
                button = f"Add {'an' if thing[0] in 'aeiou' else 'a'} {thing}"
                self._buttons.setdefault(prefix.rstrip("."), []).append(
                    (f"{path}.{last + 1}={kind or 'item'}", button)
                )

    def _called(self, item: str) -> str:
        def given(*names: str) -> list[str]:
            return [word for name in names for word in self.given(f"{item}.{name}").split()]

        if named := given("name", "parameter", "on", "values", "months"):
            return " ".join(named)
        ends = [f"{end} {text}" for end in ("from", "to") for text in given(end)]
        return " ".join(ends) or "(new)"

    def parts(self) -> Iterator[tuple[str, Any, list[tuple[str, str]]]]:
        """Each section's heading, fields and buttons."""
        for legend, fields in self.groups():
            path = fields[0].name.rpartition(".")[0]
            yield legend, fields, self._buttons.get(path, []) if path else []

    @property
    def additions(self) -> list[tuple[str, str]]:
        return self._buttons[""]

    def source(self) -> str:
        """In format 1 until a setting needs format 2."""
        self._format = 2 if self.cleaned_data["format"] == "2" else 1
        settings = self._gather(Specification, "")
        settings.pop("format", None)
        try:
            return tomli_w.dumps({"format": self._format, **settings})
        except (TypeError, ValueError) as error:
            raise InputError(f"A value cannot be written: {error}") from None

    def _gather(self, rule: type[Rule], prefix: str) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for name, info in rule.settings().items():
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
                if name in rule.FORMAT_2:
                    self._format = 2
        return data
