from ncdex_delivery import clock, jobs
from ncdex_delivery.celery import app
from ncdex_delivery.db.locks import working_on
from ncdex_delivery.imports import services
from ncdex_delivery.imports.models import Import


@app.task(title="Work on import {}", model=Import)
def work_on_import(import_id: int, revision: int) -> None:
    with working_on(f"import:{import_id}:{revision}") as alone:
        if alone:
            services.work(import_id, revision)


@app.task(title="Queue lost imports again")
def sweep() -> None:
    lost = Import.objects.filter(status__in=Import.RUNNING, alive_at__lt=jobs.overdue_before())
    for pk, revision in lost.values_list("pk", "revision"):
        Import.objects.filter(pk=pk).update(alive_at=clock.now())
        jobs.enqueue_unless_resting(services.TASK, pk, revision)
