"""Pages whose form grows with the number of lots."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import Form
from warehouses import weighbridge
from warehouses.forms.weights import LotGroups


class WithLotGroups(Action):
    template_name = "warehouses/lot_groups.html"

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        self.form: Any = self.build(data, self.initial())
        return self.form

    def build(self, data: Any, initial: dict[str, Any]) -> Form:
        return self.form_class(self.user, self.row, data, initial=initial)

    def resized(self, form: LotGroups) -> dict[str, Any]:
        count = form.count + (1 if self.request.POST["resize"] == "more" else -1)
        return {"lots": min(max(count, 1), weighbridge.MOST_LOTS)}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "resize" not in request.POST:
            return super().post(request, *args, **kwargs)
        self.make_form(request.POST)
        return self.show(self.build(None, request.POST.dict() | self.resized(self.form)))

    def named_row(self, name: str, rows: Any) -> Any:
        """The row that the address names as `?name=ID`, if it does."""
        pk = self.request.GET.get(name, "")
        return rows.find(self.user, rows.model.pk_of(pk)) if pk else None
