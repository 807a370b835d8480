"""What the actions on a lot take."""

from typing import Any

from rest_framework import serializers

from assaying.models import Sample
from ncdex_delivery.accounts.models import ASSAYER, Client, Organisation
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from warehouses.services.deposits import LotEntry


class LabSerializer(fields.Input):
    lab = serializers.SlugRelatedField(
        "code",
        queryset=Organisation.objects.filter(role=ASSAYER),
        help_text="Its code, from empanelments/.",
    )


class DrawSerializer(LabSerializer):
    copies = serializers.IntegerField(min_value=4, max_value=12, default=4)
    seals = fields.text(200)
    witness = fields.text(200)


class RetestSerializer(LabSerializer, ReasonSerializer):
    pass


class SampleWantedSerializer(ReasonSerializer):
    purpose = serializers.ChoiceField(
        [Sample.Purpose.RETEST.value, Sample.Purpose.REVALIDATION.value]
    )


class WeighingSerializer(ReasonSerializer):
    weighed_kg = fields.figure(3)
    packaging_kg = fields.figure(3)
    packages = serializers.IntegerField(min_value=1, max_value=100_000)


class PledgeSerializer(fields.Input):
    lender = fields.text(200, True)
    amount = fields.figure(2, 12)


class TransferSerializer(ReasonSerializer):
    client = serializers.CharField(
        max_length=41, help_text="The new holder's reference, as MEMBER/CLIENT."
    )


class PartSerializer(fields.Input):
    weighed_kg = fields.figure(3, help_text="With packaging.")
    packaging_kg = fields.figure(3)
    packages = serializers.IntegerField(min_value=1, max_value=100_000)
    stack = fields.text(40, True)
    marks = fields.text(200)


class SplitSerializer(ReasonSerializer):
    lots = PartSerializer(many=True, help_text="The new lots. What is left stays as this one.")

    def validate_lots(self, lots: list[dict[str, Any]]) -> list[LotEntry]:
        return [LotEntry(**entry) for entry in lots]


class RightClientSerializer(ReasonSerializer):
    client = fields.Visible(Client)


class WriteOffSerializer(ReasonSerializer):
    lost_kg = fields.figure(3, required=False, help_text="By default, the whole lot.")
    packages = serializers.IntegerField(min_value=0, max_value=100_000, required=False)


class GateChecksSerializer(fields.Input):
    gate_facts = fields.texts()
    reason = fields.text(6000)


class AgreementSerializer(fields.Input):
    agreed = serializers.BooleanField()
    reason = fields.text(6000)


class EnwrSerializer(fields.Input):
    enwr_number = serializers.CharField(max_length=60, allow_blank=True)
