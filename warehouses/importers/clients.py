"""Files whose rows each name a client."""

from functools import cached_property
from typing import Any

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.errors import InputError
from ncdex_delivery.imports.importers import RecordImporter
from ncdex_delivery.tables import Field

CLIENT_FIELDS = (
    Field("member", "Member code", "text", ("depositor", "member id", "tm id", "tm code")),
    Field("client", "Client code", "text", ("client id", "ucc"), required=True),
)


class ClientFile(RecordImporter):
    @cached_property
    def rules(self) -> Rules:
        return Rules()

    @cached_property
    def clients(self) -> dict[str, list[Client]]:
        known: dict[str, list[Client]] = {}
        codes = {row.values["client"].upper().rpartition("/")[2] for row in self.records.rows}
        for batch in batches(sorted(codes)):
            for client in Client.objects.filter(code__in=batch).select_related("member"):
                for name in (client.reference, client.code):
                    known.setdefault(name, []).append(client)
        return known

    def client(self, values: dict[str, Any]) -> Client:
        """By MEMBER/CLIENT, by two columns, or by a client code that only one member uses."""
        name = "/".join(filter(None, [values["member"], values["client"]])).upper()
        found = self.clients.get(name, [])
        if not found:
            raise InputError(f"There is no client {name}.", "client")
        if len(found) > 1:
            fault = f"More than one member has a client {name}; give the member's code."
            raise InputError(fault, "client")
        return found[0]
