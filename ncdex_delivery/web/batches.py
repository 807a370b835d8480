"""A page that does one thing to many ticked rows, and says which it could not take."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ncdex_delivery.errors import InputError, Refused, Unconfirmed
from ncdex_delivery.web.forms import Form, show_problems
from ncdex_delivery.web.pages import Page

MOST_ROWS = 200
REFUSALS = (InputError, Refused, Unconfirmed, PermissionDenied)
Taken = tuple[list[Any], dict[int, Exception]]  # the results, and by id why the rest were refused


@dataclass
class Line:
    """A row of the table. `to_confirm` are warnings that must be ticked before it is taken."""

    row: Any
    cells: Sequence[object]
    obstacle: object = ""
    ticked: bool = True
    notes: Sequence[str] = ()
    to_confirm: list[str] = field(default_factory=list)


def batch_url(route: str, rows: Sequence[Any]) -> str:
    return f"{reverse(route)}?rows={','.join(str(row.pk) for row in rows)}"


class Ticked(Page):
    """The rows that `?rows=` names or, if it names none, those that wait for this step."""

    template_name = "batch.html"
    form_class: ClassVar[type[Form]] = Form
    headings: ClassVar[Sequence[str]] = ()
    related: ClassVar[tuple[str, ...]] = ()
    intro = button = ""
    empty = "Tick some rows in a list first."

    def waiting(self) -> Any:
        return self.visible().none()

    def initial(self) -> dict[str, Any]:
        return {}

    def line(self, row: Any) -> Line:
        raise NotImplementedError

    def lines(self, rows: Sequence[Any]) -> list[Line]:
        return list(map(self.line, rows))

    def named(self, texts: Sequence[str]) -> Any:
        ids = [self.model.pk_of(part) for text in texts for part in text.split(",")]
        return self.visible().filter(pk__in=ids[: 5 * MOST_ROWS])

    @cached_property
    def offered(self) -> Any:
        asked = self.request.POST.getlist("shown") or self.request.GET.getlist("rows")
        return self.named(asked) if asked or "ticked" in self.request.GET else self.waiting()

    @cached_property
    def rows(self) -> list[Any]:
        return list(self.offered.select_related(*self.related).order_by("pk")[:MOST_ROWS])

    def show(self, form: forms.Form, lines: list[Line], **extra: Any) -> HttpResponse:
        total = self.offered.count() if len(self.rows) == MOST_ROWS else 0
        context = self.get_context_data(
            form=form, lines=lines, waiting_after=max(0, total - MOST_ROWS), **extra
        )
        return self.render_to_response(context)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.form_class(self.user, self.rows, initial=self.initial())
        return self.show(form, self.lines(self.rows))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.form_class(self.user, self.rows, request.POST)
        ticked = [row for row in self.rows if str(row.pk) in request.POST.getlist("rows")]
        if form.is_valid():
            try:
                if not ticked:
                    raise InputError("Tick at least one row.")
                return self.perform(form, ticked)
            except InputError as error:
                show_problems(form, error)
            except Refused as refusal:
                form.add_error(None, str(refusal))
        lines = self.lines(self.rows)
        for line in lines:
            line.ticked = line.row in ticked
        return self.show(form, lines)

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        raise NotImplementedError


class Batch(Ticked):
    """Each row has a transaction of its own, so one that is refused holds up no other."""

    done = "{} done."

    def act(self, row: Any, answers: dict[str, Any]) -> Any:
        raise NotImplementedError

    def finish(self, results: list[Any]) -> str:
        """Where the work goes on."""
        return reverse("home")

    def cautions(self, results: list[Any]) -> list[str]:
        """What the count of those that were taken would hide."""
        return []

    def take(self, rows: list[Any], answers: dict[str, Any]) -> Taken:
        results = []
        refusals = dict[int, Exception]()
        for row in rows:
            try:
                results.append(self.act(row, answers))
            except REFUSALS as refusal:
                refusals[row.pk] = refusal
        return results, refusals

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        results, refusals = self.take(rows, form.cleaned_data)
        following = self.finish(results) if results else ""
        if results:
            messages.success(self.request, self.done.format(len(results)))
            for caution in self.cautions(results):
                messages.warning(self.request, caution)
        if not refusals:
            return redirect(following)
        lines = self.lines([row for row in rows if row.pk in refusals])
        for line in lines:
            line.ticked = True
            cause = refusals[line.row.pk]
            if isinstance(cause, Unconfirmed):
                line.to_confirm = cause.warnings
            elif isinstance(cause, InputError):
                line.obstacle = " ".join(problem.message for problem in cause.problems)
            else:
                line.obstacle = cause
        return self.show(form, lines, refused=len(lines), following=following)


class JointBatch(Batch):
    """For a service that takes many rows, all or none. A refused batch is tried again in halves."""

    def act_on_all(self, rows: list[Any], answers: dict[str, Any]) -> list[Any]:
        raise NotImplementedError

    def take(self, rows: list[Any], answers: dict[str, Any]) -> Taken:
        try:
            return self.act_on_all(rows, answers), {}
        except REFUSALS as refusal:
            if len(rows) == 1:
                return [], {rows[0].pk: refusal}
        half = len(rows) // 2
        results, refusals = self.take(rows[:half], answers)
        more_results, more_refusals = self.take(rows[half:], answers)
        return results + more_results, refusals | more_refusals
