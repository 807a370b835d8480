import django_tables2 as tables

from ncdex_delivery.accounts.models import CUSTODY, OFFICER
from ncdex_delivery.figures import kilograms
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.lists import Badge, Figure, ListPage, Number, Table, code
from warehouses import filters
from warehouses.forms import actions as forms
from warehouses.models import Claim
from warehouses.services import outbound


class ClaimTable(Table):
    claim = Number("Claim")
    opened_at = tables.DateTimeColumn(verbose_name="Opened")
    lot = code("Lot", "withdrawal__lot")
    client = tables.Column("Client", "withdrawal__client__name")
    difference = Figure("Difference, ₹", 2)
    awarded = Figure("Awarded, ₹", 2)
    status = Badge()


class Claims(ListPage):
    roles, model, title = CUSTODY, Claim, "Claims"
    table_class, filter_class, related = (
        ClaimTable,
        filters.ClaimFilter,
        ("withdrawal__lot", "withdrawal__client"),
    )
    empty = "No claims. One opens when an outbound check fails to the holder's harm."


class DecideClaim(Action):
    roles, model, form_class, service = (OFFICER,), Claim, forms.ClaimForm, outbound.decide_claim
    title, button, done = "Decide claim {}", "Decide", "Claim {0} is {0.status}."

    @property
    def intro(self) -> str:  # type: ignore[override]
        taken = self.row.withdrawal
        return (
            f"{self.row.working} Of {kilograms(taken.quantity_kg)} requested, "
            f"{kilograms(taken.released_kg)} has left."
        )
