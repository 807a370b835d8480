"""Run by the released code, on its own demo: every awkward history that it could store.

Each lot is found again by its eNWR number.
"""

from datetime import timedelta
from decimal import Decimal as D
from itertools import count
from unittest import mock

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.accounts.services import save_record
from warehouses.demo.cast import Cast
from warehouses.models import Document, Warehouse
from warehouses.services import care, deposits, documents, sampling, settlements, withdrawals

cast = Cast()
cast.users = {user.username: user for user in User.objects.order_by("pk")}
cast.clients = {client.code: client for client in Client.objects.all()}
cast.warehouses = {warehouse.code: warehouse for warehouse in Warehouse.objects.all()}
cast.officer, cast._serial = cast.users["officer1"], count(500)
officer, keeper, member = cast.officer, cast.users["warehouse1"], cast.users["member1"]


def lot(name, net=None, **readings):
    return care.set_enwr_number(keeper, cast.grade(cast.deposit(net=net), **readings), name)


care.reweigh(keeper, lot("topped up", 4920, moisture="5.5"), D(5068), D(68), 68, "One bag")
care.reweigh(keeper, lot("trimmed", 20000), D(5067), D(67), 67, "Trimmed")
care.correct_weight(keeper, lot("corrected"), D(5017), D(67), 67, "Misread")
cast.grade(lot("dried", moisture="5.6"), moisture="4.5")
care.reverse_deposit(keeper, lot("reversed"), "Wrong client")
lot("long certificate", days=900)

sold = lot("corrected after delivery", moisture="5.6")
delivery = cast.deliver(sold, "C3")
care.correct_weight(officer, sold, D(5037), D(67), 67, "Misread")
settlements.supplement(officer, delivery, "Weight")
care.correct_weight(officer, sold, D(5047), D(67), 67, "Misread again")

sold = lot("buyer's top-up", 4920)
cast.deliver(sold, "C3")
cast.accept(
    cast.certify(sampling.send_for_retest(keeper, sold, cast.lab(2), "Damp"), moisture="5.9")
)
care.reweigh(keeper, sold, D(5057), D(67), 67, "Topped up")
care.correct_weight(officer, sold, D(5157), D(67), 67, "The top-up was mistyped")

sandy = cast.check(cast.withdraw(lot("sandy"), assay=True), sand="9")
assert sandy.outbound.outcome == "good_delivery"
withdrawals.cancel_withdrawal(member, sandy, "Changed our mind")

buried = cast.withdraw(lot("buried"), assay=True)
cast.certify(sampling.draw_outbound_sample(keeper, buried, cast.lab(2)), oil="41")
withdrawals.cancel_withdrawal(member, buried, "Changed our mind")

sampling.ask_for_sample(officer, lot("officer's retest"), "retest", "We doubt this lab")
sampling.ask_for_sample(member, lot("member's retest"), "retest", "Too low")

cast.load(cast.withdraw(lot("written off")), 25, 67, last=True, reason="Driage")
leaving = cast.withdraw(lot("part gone"))
withdrawals.reverse_gate_pass(keeper, cast.load(leaving, 4990, 67, last=True, reason="Dry"), "Slip")
cast.load(leaving, 2000, 27)

care.place_hold(keeper, lot("warehouse's hold"), "Rent")
care.place_hold(cast.users["officer2"], lot("exchange's hold"), "Court order")
cast.users["officer2"].organisation = keeper.organisation
save_record(officer, cast.users["officer2"], "New job")

entries = [deposits.LotEntry(67, D(67), "X", D(5067)), deposits.LotEntry(66, D(66), "Y")]
truck = (cast.warehouses["DEESA"], cast.clients["C1"], "CASTOR", D(17100), D(7000), entries, "XX1")
with clock.at(clock.now() - timedelta(hours=1)):
    deposit = deposits.record_deposit(keeper, deposits.Arrival(*truck, {"small_seed": "yes"}))
cast.grade(deposit.lots.last())

for document in Document.objects.filter(file=None):
    documents.pdf_of(document.pk)
# One receipt is left for today's code to draw from the old snapshot.
with mock.patch("ncdex_delivery.jobs.enqueue"):
    care.set_enwr_number(keeper, deposit.lots.last(), "second of two")
