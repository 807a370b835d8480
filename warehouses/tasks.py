from ncdex_delivery import clock, jobs
from ncdex_delivery.celery import app
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.services.shipped import keep_up_with_the_date
from warehouses.clearing.services import positions, reminders, review
from warehouses.models import Document
from warehouses.services import documents, lapses

MOST_REQUEUED = 1000


@app.task(title="Draw document {}", model=Document)
def draw_document(document_id: int) -> None:
    documents.pdf_of(document_id)


@app.task(title="Review the settlements of {}", model=Contract)
def review_contract(contract_id: int) -> None:
    review.review_contract(contract_id)


@app.task(title="Mark lapses, list contracts and queue lost jobs")
def sweep() -> None:
    """Queue again whatever was lost, and do what the passing of days asks for."""
    lost = Document.objects.filter(file=None, queued_at__lt=jobs.overdue_before())
    ids = list(lost.order_by("queued_at").values_list("pk", flat=True)[:MOST_REQUEUED])
    if ids:
        Document.objects.filter(pk__in=ids).update(queued_at=clock.now())
    for pk in ids:
        jobs.enqueue_unless_resting(documents.DRAW_TASK, pk)
    for pk in Contract.objects.filter(review_due=True).values_list("pk", flat=True):
        jobs.enqueue_unless_resting("warehouses.tasks.review_contract", pk)
    lapses.mark_lapses()
    lapses.warn_of_lapses()
    reminders.tell_of_dues()
    positions.tell_open_shorts()
    keep_up_with_the_date()
