"""A member's file of its clients."""

import re
from collections.abc import Sequence

from ncdex_delivery.accounts import clients
from ncdex_delivery.accounts.models import MEMBER, Client
from ncdex_delivery.accounts.services import add_client
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import Problem
from ncdex_delivery.imports.importers import Preview, RecordImporter, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field

_CELL_BREAK = re.compile(r" *[\t\r\n]\s*")  # a long name is often wrapped in its cell


class Clients(RecordImporter):
    title = "Import clients"
    roles = (MEMBER,)
    saved_route = "clients"
    intro = (
        "A row for each client. One whose code you already have is changed. Give its name; any "
        "other blank changes nothing."
    )

    def fields(self) -> Sequence[Field]:
        return [
            Field("code", "Client code", "text", ("client id", "ucc"), required=True),
            Field("name", "Name", "text", ("client name", "party name"), required=True),
            Field("address", "Address", "text"),
            Field("gstin", "GSTIN", "text", ("gst no", "gst number", "gstin no")),
            Field("pan", "PAN", "text", ("pan no", "pan number")),
        ]

    def preview(self) -> Preview:
        known = {client.code: client for client in Client.objects.visible_to(self.user)}
        self.changes: list[tuple[Client, dict[str, str]]] = []
        problems: list[Problem] = []
        warnings: list[str] = []
        rows: dict[str, int] = {}
        for row, values in self.records.rows:
            code = values["code"].upper()
            given = {name: values[name] for name in clients.DETAILS if values[name]}
            given |= {name: given[name].upper() for name in ("gstin", "pan") if name in given}
            given["name"] = _CELL_BREAK.sub(" ", given["name"])
            client = known.get(code) or Client(member=self.user.organisation, code=code)
            changed = {name: text for name, text in given.items() if text != getattr(client, name)}
            problems += at_row(
                row, field_problems(Client(member=self.user.organisation, code=code, **given))
            )
            if rows.setdefault(code, row) != row:
                problems.append(Problem(f"This client is also in row {rows[code]}.", "code", row))
            if not (client.pk or values["address"]):
                problems.append(
                    Problem("A new client needs an address, for its receipts.", "address", row)
                )
            if client.pk:
                warnings += (
                    f"Row {row} changes {code} from '{getattr(client, name)}' to '{text}'."
                    for name, text in changed.items()
                    if getattr(client, name)
                )
            if changed:
                self.changes.append((client, changed))
        return self.as_read(problems, warnings)

    def save(self, job: Import) -> str:
        added = sum(client.pk is None for client, _ in self.changes)
        for client, details in self.changes:
            if client.pk:
                clients.change_client(self.user, client, f"Import {job}", **details)
            else:
                add_client(self.user, client.code, **details)
        return f"{added:,} clients added, and {len(self.changes) - added:,} changed."
