"""What a warehouse prints many of at once: labels, stack cards, dispatch notes and receipts."""

import io
from collections.abc import Iterator, Sequence

from django.conf import settings

from assaying.models import Dispatch, Sample
from ncdex_delivery.clock import IST
from ncdex_delivery.pdf.blocks import Story, facts, heading, table
from ncdex_delivery.pdf.frame import Letterhead, render
from ncdex_delivery.web.filters import day, kg
from warehouses.models import Document, Lot
from warehouses.pdf.labels import CARDS, PAPERS, Label, labels_pdf
from warehouses.services.documents import pdf_of
from warehouses.services.sampling import sealed_copies

# Any other copy may reach a lab, so it says nothing of the lot.
NEVER_AT_A_LAB = ("Warehouse", "Depositor")


def sample_labels(samples: Sequence[Sample], paper: str, used: int = 0) -> bytes:
    labels = [label for sample in samples for label in _labels_of(sample)]
    return labels_pdf("Sample labels", labels, PAPERS[paper], used)


def _labels_of(sample: Sample) -> Iterator[Label]:
    draw = sample.draw
    for copy, seal in sealed_copies(draw):
        whose = f" · lot {draw.lot}, stack {draw.lot.stack}" if copy in NEVER_AT_A_LAB else ""
        lines = [
            f"{copy} copy{whose}",
            f"{sample.specification.spec.name}, drawn {day(sample.drawn_on)}",
        ]
        to_fill = ["Drawn by", "Witness"]
        if seal:
            yield Label(sample.code, sample.code, [*lines, f"Seal {seal}"], to_fill)
        else:
            yield Label(sample.code, sample.code, lines, ["Seal number", *to_fill])


def stack_cards(lots: Sequence[Lot]) -> bytes:
    cards = [
        Label(
            str(lot),
            f"Stack {lot.stack}",
            [
                f"Lot {lot} · {lot.specification.spec.name}",
                f"{lot.warehouse}, deposited {day(lot.deposit.date)}",
                f"{lot.packages} packages, {kg(lot.net_kg)} net",
                *([f"Marks: {lot.marks}"] if lot.marks else []),
            ],
            ["Date", "Packages out", "Balance", "Initials"],
        )
        for lot in lots
    ]
    return labels_pdf("Stack cards", cards, CARDS)


def dispatch_note(note: Dispatch) -> bytes:
    head = Letterhead(
        issuer=note.sender.name,
        title="Dispatch note",
        number=str(note),
        issued=f"{note.sent_at.astimezone(IST):%d %b %Y, %H:%M} IST",
        check_url=settings.PUBLIC_URL + note.get_absolute_url(),
        warning="DEMO: every name and figure here is made up" if settings.DEMO else "",
    )
    rows = [
        (n, p.sample.code, p.sample.specification.spec.name, day(p.sample.drawn_on), p.seal, "")
        for n, p in enumerate(
            note.packets.select_related("sample__specification").order_by("pk"), 1
        )
    ]

    def story() -> Story:
        blank = "\n" + "_" * 30
        return [
            facts(
                ("To", f"{note.lab}\n{note.lab.address}"),
                ("Carried by", note.carrier),
                ("Samples", len(rows)),
                columns=3,
            ),
            *heading("Sealed samples"),
            table(
                ("No.", "Sample", "Goods", "Drawn", "Seal", "Received or damaged"),
                (1, 3, 4, 3, 3, 4),
                rows,
            ),
            *heading("Signatures"),
            facts(
                ("Sent by", blank),
                ("Carrier", blank),
                ("Received at the lab, with the date", blank),
                columns=3,
            ),
        ]

    return render(head, story)


def print_copy(documents: Sequence[Document]) -> bytes:
    """Their pages in one file. A signature covers one file, so only the originals carry one."""
    from pypdf import PdfReader, PdfWriter

    writer = PdfWriter()
    output = io.BytesIO()
    for document in documents:
        for page in PdfReader(io.BytesIO(pdf_of(document.pk).read())).pages:
            writer.add_page(page, excluded_keys=["/Annots"])
    writer.write(output)
    return output.getvalue()
