"""An action that shows its lots, prices and rupees first."""

from typing import Any

from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.actions import Action
from warehouses.clearing.selectors.previews import Preview


class Previewed(Action):
    """It is refused if what it showed is no longer what it would do."""

    template_name = "warehouses/previewed.html"

    def preview(self) -> Preview:
        raise NotImplementedError

    def context(self) -> dict[str, Any]:
        try:
            preview = self.preview()
        except Refused as refusal:
            return {"obstacle": refusal, "seen": "nothing"}
        return {"preview": preview, "seen": digest(preview)}

    def perform(self, answers: dict[str, Any]) -> Any:
        # Under the locks that the service takes, so that nothing changes in between.
        lock("defaults")
        locked_contract(getattr(self.row, "contract", self.row))
        seen = self.request.POST.get("seen")
        if seen and seen != digest(self.preview()):
            raise Refused(
                "These are not the figures that you were shown. Look at them, and go on if they "
                "are right."
            )
        return super().perform(answers)
