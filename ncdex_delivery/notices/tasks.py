from ncdex_delivery import jobs
from ncdex_delivery.celery import app
from ncdex_delivery.db.locks import working_on
from ncdex_delivery.notices import gathering, mail


@app.task(title="Make notices")
def sweep() -> None:
    with working_on("notices") as alone:
        if alone:
            gathering.gather()
            gathering.forget_old()
            if mail.any_ready():
                jobs.enqueue_unless_resting("ncdex_delivery.notices.tasks.send_mail")


@app.task(title="Send notices by e-mail", never_in_request=True)
def send_mail() -> None:
    with working_on("notices by mail") as alone:
        if alone:
            mail.send_ready()
