"""Upload, preview, correct, save."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.text import slugify

from ncdex_delivery.errors import InputError
from ncdex_delivery.imports import services
from ncdex_delivery.imports.importers import Importer, importer_class, kinds_for
from ncdex_delivery.imports.models import Import
from ncdex_delivery.imports.uploads import ENCODINGS, IMPORTING, OPTIONS, upload_of
from ncdex_delivery.tables.layout.headings import CHOSEN
from ncdex_delivery.web.actions import Creation
from ncdex_delivery.web.forms import Form, UploadField
from ncdex_delivery.web.lists import Badge, ListPage, Number, Table, Word
from ncdex_delivery.web.pages import XLSX, Link, Page, download, link

MOST_TICKS = 10
NOT_NEEDED = "-"
DECIMALS = [("", "As the file shows"), (".", "Point: 47.5"), (",", "Comma: 47,5")]


def _attachment_field() -> UploadField:
    return UploadField(
        label="Signed original",
        required=False,
        help_text="A PDF, scan or photo, kept with the certificate.",
    )


def _typed(form: Form, names: list[str]) -> dict[str, str]:
    """Answers are kept as typed, and validated again by whichever process does the work."""
    return {name: text for name in names if (text := str(form.data.get(name, "")).strip())}


def _drop(form: Form, name: str) -> None:
    """Take a question off the form. Its section's legend passes to the next in that section."""
    names = list(form.fields)
    if name in form.starts:
        legend = form.starts.pop(name)
        for following in names[names.index(name) + 1 :][:1]:
            form.starts.setdefault(following, legend)
    form.fields.pop(name, None)


class ImportTable(Table):
    number = Number("Import")
    kind = Word()
    file = tables.Column()
    status = Badge()
    user = tables.Column("By")
    created_at = tables.DateTimeColumn(verbose_name="Uploaded")


class Imports(ListPage):
    roles = IMPORTING
    model = Import
    title = "Uploaded files"
    table_class = ImportTable
    related = ("file", "user")
    deferred = ("report",)
    empty = "No file has been uploaded yet."

    def links(self) -> list[Link]:
        return [link(kind.title, "upload", name) for name, kind in kinds_for(self.user).items()]


class OfKind(Page):
    @cached_property
    def kind(self) -> type[Importer]:
        return importer_class(self.kwargs["kind"])

    def admits(self) -> tuple[str, ...]:
        return self.kind.roles


class Upload(OfKind, Creation):
    template_name = "imports/upload.html"
    button = "Read and preview"
    done = ""
    fallback = "imports"

    def heading(self) -> str:
        return self.kind.title

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        form = self.kind.form_class(self.user, None, data, files, initial=self.initial())
        self.asked = list(form.fields)
        first = {
            "file": UploadField(
                help_text=(
                    "CSV, TSV, XLSX, XLS, ODS, DOCX, PDF or an instrument's report, up to 50 MB."
                )
            )
        }
        if self.kind.takes_attachment:
            first["attachment"] = _attachment_field()
        form.fields = {**first, **form.fields}
        self.form = form
        return form

    def context(self) -> dict[str, Any]:
        commodity: Any = self.form.fields.get("commodity")
        blanks = (
            [(f"{name} template", f"commodity={code}") for code, name in commodity.choices if code]
            if commodity
            else [("Blank template", self.request.GET.urlencode())]
        )
        return {
            "templates": [
                link(label, "import-template", self.kwargs["kind"], query=query)
                for label, query in blanks
            ]
        }

    def perform(self, answers: dict[str, Any]) -> Import:
        file = answers["file"]
        attachment = upload_of(answers.get("attachment"))
        typed = _typed(self.form, self.asked)
        return services.start(
            self.user, self.kwargs["kind"], (file.name, file.read()), typed, attachment
        )


class BlankTemplate(OfKind):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        importer = self.kind(self.user, request.GET.dict(), in_full=False)
        return download(
            f"{slugify(self.kwargs['kind'] + ' ' + importer.layout)}.xlsx",
            importer.template(),
            XLSX,
        )


class ImportPage(Creation):
    roles = IMPORTING
    model = Import
    done = ""
    template_name = "imports/preview.html"

    @cached_property
    def kind(self) -> type[Importer]:
        return importer_class(self.row.kind)

    @property
    def editable(self) -> bool:
        return (
            self.row.status in (Import.Status.READY, Import.Status.FAILED)
            and self.user.role in self.kind.roles
        )

    @property
    def survey(self) -> dict[str, Any]:
        return self.row.report.get("survey") or {"columns": [], "sheets": [], "sheet": ""}

    def heading(self) -> str:
        return str(self.row.file.name)

    def links(self) -> list[Link]:
        links = [link("Download the original", "import-file", self.row.pk)]
        if self.row.status == Import.Status.SAVED:
            links.insert(0, link("See what was saved", self.kind.saved_route, primary=True))
        return links

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        job = self.row
        if not self.editable:
            return Form(self.user, None, data)
        form = self.kind.form_class(
            self.user,
            None,
            data,
            files,
            initial=job.report.get("suggested", {}) | job.answers | job.options,
        )
        answered = job.report.get("answered")
        if answered is None:
            answered = self.kind.answered_by(
                [c["field"] for c in self.survey["columns"] if c["examples"]]
            )
        for name in set(answered) - job.answers.keys():
            _drop(form, name)
        self.asked = list(form.fields)
        self.form = form
        if self.kind.takes_attachment and not job.attachment:
            form.add_section("Attachment", {"attachment": _attachment_field()})
        sheets = [("", "As found"), *((name, name) for name in self.survey["sheets"])]
        how: dict[str, forms.Field] = {
            "sheet": forms.ChoiceField(choices=sheets, required=False),
            "decimal": forms.ChoiceField(label="Decimal mark", choices=DECIMALS, required=False),
            "encoding": forms.ChoiceField(choices=ENCODINGS, required=False),
        }
        if not self.survey["sheets"] and not job.options.get("sheet"):
            del how["sheet"]
        elif not job.options.get("encoding"):
            del how["encoding"]
        form.add_section("How the file is read", how)
        self.mapping = Form(self.user, None, data, prefix="column")
        targets = [("", "Ignored"), *self.kind(self.user, job.answers, in_full=False).targets()]
        for index, column in enumerate(self.survey["columns"]):
            extra = [] if column["field"] in dict(targets) else [(column["field"], column["field"])]
            if not column["field"] and column["examples"] and column["note"] != CHOSEN:
                extra.append((NOT_NEEDED, "Ignored, and do not warn of it"))
            widget = forms.Select({"aria-label": f"Read {column['heading'] or column['key']} as"})
            self.mapping.fields[str(index)] = forms.ChoiceField(
                choices=targets + extra, required=False, initial=column["field"], widget=widget
            )
        return form

    def context(self) -> dict[str, Any]:
        columns = self.survey["columns"]
        choices = list(self.mapping) if self.editable else [None] * len(columns)
        context: dict[str, Any] = {
            "report": self.row.report,
            "columns": list(zip(columns, choices, strict=True)),
        }
        context["ticks"] = self.ticks
        if self.row.status == Import.Status.SCAN and self.user.role in self.kind.roles:
            context["typing_url"] = self.kind(self.user, self.row.answers).typing_url(self.row)
        return context

    def show(self, form: forms.Form, **extra: Any) -> HttpResponse:
        response = super().show(form, **extra)
        if self.row.running:
            response["Refresh"] = "1"
        return response

    @cached_property
    def ticks(self) -> list[list[str]]:
        """The warnings under each box. After the first few, one box stands for all the rest."""
        warnings = self.row.report.get("warnings", [])
        rest = warnings[MOST_TICKS:]
        return [[warning] for warning in warnings[:MOST_TICKS]] + ([rest] if rest else [])

    def _choices(self) -> dict[str, str]:
        """The columns that the user has just changed."""
        data = self.request.POST
        choices = {}
        if self.mapping.is_valid() and data.get("revision") == str(self.row.revision):
            for index, column in enumerate(self.survey["columns"]):
                chosen = self.mapping.cleaned_data[str(index)]
                if f"column-{index}" in data and chosen != column["field"]:
                    choices[column["key"]] = "" if chosen == NOT_NEEDED else chosen
        return choices

    def perform(self, answers: dict[str, Any]) -> Import:
        job = self.row
        data = self.request.POST
        if not self.editable:
            return services.confirm(self.user, job)  # which says why it cannot be
        choices = self._choices()
        how = {name: answers[name] for name in OPTIONS if answers.get(name)}
        typed = _typed(self.form, self.asked)
        attachment = upload_of(answers.get("attachment"))
        before = {name: job.options[name] for name in OPTIONS if job.options.get(name)}
        if "save" in data and (typed, how, attachment, choices) == (job.answers, before, None, {}):
            return self._save()
        if "save" in data:
            messages.warning(
                self.request,
                "You changed something, so nothing is saved yet. Check the preview, then save.",
            )
        mapping = job.options["mapping"] | choices
        earlier = [key for key in job.options.get("remembered", mapping) if key not in choices]
        # A choice from this page may be of a sheet that is no longer the one read.
        options = how | {"mapping": mapping, "remembered": earlier, "optional": list(mapping)}
        return services.read_again(self.user, job, typed, options, attachment)

    def _save(self) -> Import:
        job = self.row
        data = self.request.POST
        seen = data.get("revision", "")
        boxes = [box for number, box in enumerate(self.ticks) if f"tick-{number}" in data]
        if seen == str(job.revision) and len(boxes) < len(self.ticks):
            raise InputError("Nothing is saved yet. Look into each warning, and tick it off.")
        ticked = [warning for box in boxes for warning in box]
        job = services.confirm(self.user, job, int(seen) if seen.isdecimal() else 0, ticked)
        if job.status == Import.Status.READY:
            messages.warning(self.request, "There is a new warning, so nothing is saved yet.")
        return job


class Original(Page):
    roles = IMPORTING
    model = Import

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return download(self.row.file.name, self.row.file.read())


class Picture(Original):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        from ncdex_delivery.imports.pictures import picture_of

        return download("scan.jpg", picture_of(self.row.file.read()), "image/jpeg")
