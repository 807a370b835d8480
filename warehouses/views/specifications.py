"""A specification's page, with its effect on stock."""

from typing import Any

from django.shortcuts import redirect

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.contracts.rules.changes import changes
from ncdex_delivery.contracts.services import versions
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.forms import actions as forms
from warehouses.selectors.impact import impact_of


class SpecificationPage(Page):
    model = SpecificationVersion
    title = "{}"
    template_name = "warehouses/specification.html"

    def links(self) -> list[Link]:
        pk = self.row.pk
        links = [link("Download the file", "specification-file", self.row.pk)]
        if self.user.role != OFFICER:
            return links
        if self.row.published_at:
            return [link("Draft the next version", "draft", pk), *links]
        return [link("Change", "draft", pk), *links, link("Discard", "draft-discard", pk)]

    def context(self) -> dict[str, Any]:
        row = self.row
        previous = versions.previous_version(row.commodity, row.version)
        context = {
            "spec": row.spec,
            "previous": previous,
            "changes": changes(previous.spec, row.spec) if previous else [],
        }
        if row.published_at:
            return context
        form = forms.PublishForm(self.user, initial={"reviewed": row.sha256})
        return context | {
            "impact": impact_of(row),
            "form": form,
            "own": row.authors.filter(pk=self.user.pk).exists(),
        }


class Publish(Action):
    roles = (OFFICER,)
    model = SpecificationVersion
    form_class = forms.PublishForm
    service = versions.publish
    title = "Publish {}"
    button = "Publish"
    done = "{} is published and frozen."

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        return redirect(self.row)  # the form is on the page that shows what it would do
