"""Forms for a stock audit."""

from typing import Any

from django import forms

from ncdex_delivery.web.forms import FigureField, Form, LongText, offer
from warehouses.models import StockAudit, StockCount, Warehouse
from warehouses.services.audits import Found


class NewAuditForm(Form):
    warehouse = forms.ModelChoiceField(Warehouse.objects.all())


class CountFileForm(Form):
    audit = forms.ModelChoiceField(StockAudit.objects.filter(status=StockAudit.Status.COUNTING))

    def prepare(self) -> None:
        running: Any = self.fields["audit"]
        offer(self, "audit", running.queryset.select_related("warehouse"))
        running.label_from_instance = lambda each: f"{each}, {each.warehouse}"


class CountForm(Form):
    """`row` is the lines on one page."""

    COLUMNS = {"packages": "Packages", "net_kg": "Net kg", "remarks": "Remarks"}

    def prepare(self) -> None:
        for line in self.row:
            fields = {
                "packages": forms.IntegerField(
                    min_value=0, required=False, initial=line.found_packages
                ),
                "net_kg": FigureField("", 3, required=False, initial=line.found_kg),
                "remarks": forms.CharField(max_length=200, required=False, initial=line.remarks),
            }
            for name, each in fields.items():
                each.widget.attrs["aria-label"] = f"{self.COLUMNS[name]} of {line.lot}"
                each.show_hidden_initial = True  # what this page showed, not what is stored now
                self.fields[f"{name}{line.lot_id}"] = each

    def lines(self) -> list[tuple[StockCount, list[forms.BoundField]]]:
        return [
            (line, [self[f"{name}{line.lot_id}"] for name in self.COLUMNS]) for line in self.row
        ]

    def counts(self) -> list[Found]:
        """Those that were typed or changed, so that two people can share the work."""
        return [
            Found(
                line.lot_id,
                **{name: self.cleaned_data[f"{name}{line.lot_id}"] for name in self.COLUMNS},
            )
            for line, fields in self.lines()
            if any(each.name in self.changed_data for each in fields)
        ]


class CompletionForm(Form):
    auditor = forms.CharField(label="Counted by", max_length=200)
    remarks = LongText(required=False, help_text="Note here any goods that belong to no lot.")
