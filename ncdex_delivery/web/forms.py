"""Form fields that read figures and files by the product's own rules."""

from collections.abc import Iterator
from typing import Any, ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile

from ncdex_delivery.accounts.audit import MAX_REASON
from ncdex_delivery.accounts.models import User
from ncdex_delivery.errors import InputError
from ncdex_delivery.months import MONTH
from ncdex_delivery.tables import check_size
from ncdex_delivery.tables.reading import CellError
from ncdex_delivery.tables.values.numbers import parse_number


class Form(forms.Form):
    """Knows its user and the row it acts on. `sections` starts a group at a field's name."""

    sections: ClassVar[dict[str, str]] = {}

    def __init__(
        self, user: User, row: Any = None, data: Any = None, files: Any = None, **options: Any
    ) -> None:
        super().__init__(data, files, label_suffix="", **options)
        self.user = user
        self.row = row
        self.starts = dict(self.sections)
        self.prepare()

    def prepare(self) -> None:
        """Add fields or choices that depend on the user, the row or the rulebook."""

    def given(self, name: str) -> str:
        """An answer that other fields depend on, before the form is validated."""
        return str((self.data if self.is_bound else self.initial).get(name) or "")

    def add_section(self, legend: str, fields: dict[str, forms.Field]) -> None:
        if fields:
            self.starts[next(iter(fields))] = legend
            self.fields.update(fields)

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        legend = ""
        fields: list[forms.BoundField] = []
        for field in self.visible_fields():
            if field.name in self.starts:
                if fields:
                    yield legend, fields
                legend = self.starts[field.name]
                fields = []
            fields.append(field)
        if fields:
            yield legend, fields


def show_problems(form: forms.BaseForm, error: InputError) -> None:
    for problem in error.problems:
        field = form.fields.get(problem.column)
        if field and not field.widget.is_hidden and problem.row is None:
            form.add_error(problem.column, problem.message[:1].upper() + problem.message[1:])
        else:
            form.add_error(None, str(problem) if problem.file or problem.row else problem.message)


def offer(form: forms.BaseForm, name: str, choices: Any) -> None:
    """Set a field's choices, or its rows. A lone choice is chosen already."""
    field: Any = form.fields[name]
    if isinstance(field, forms.ModelChoiceField):
        field.queryset = choices
        first = list(choices[:2])
        field.initial = first[0].pk if len(first) == 1 and field.required else None
    else:
        field.choices = choices


class FigureField(forms.DecimalField):
    """Takes 1,25,000.50, 47,5 and Indian-script digits, by the same rules as files."""

    def __init__(self, label: str, places: int, **options: Any) -> None:
        options.setdefault("min_value", 0)
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(
            label=label, decimal_places=places, max_digits=12 + places, widget=widget, **options
        )

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        try:
            figure = parse_number(text, ".", []) if text else None
        except CellError as fault:
            raise forms.ValidationError(str(fault)) from None
        if text and figure is None:  # a blank can mean the whole lot, so a dash is not one
            raise forms.ValidationError(f"'{text}' is not a number.")
        return figure


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")


class MonthField(forms.RegexField):
    def __init__(self, **options: Any) -> None:
        errors = {"invalid": "Write the month like 2026-12."}
        widget = forms.TextInput({"placeholder": "YYYY-MM"})
        super().__init__(
            rf"^{MONTH}\Z",
            strip=True,
            error_messages=errors,
            widget=widget,
            **options,
        )


class LongText(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=MAX_REASON, widget=forms.Textarea({"rows": 3}), **options)


class UploadField(forms.FileField):
    def to_python(self, data: Any) -> Any:
        file: UploadedFile | None = super().to_python(data)  # type: ignore[assignment]
        try:
            if file:
                check_size(file.size or 0, file.name or "")
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return file


class ReasonForm(Form):
    reason = LongText()


class YesOrNo(forms.TypedChoiceField):
    """Neither is chosen beforehand."""

    def __init__(self, label: str, yes: str, no: str) -> None:
        choices = [("yes", yes), ("no", no)]
        super().__init__(
            label=label,
            choices=choices,
            coerce=lambda answer: answer == "yes",
            widget=forms.RadioSelect,
        )
