"""Samples, certificates and gradings. A lab's answers name no lot."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assaying.filters import CertificateFilter, SampleFilter
from assaying.models import Certificate, Empanelment, Grading, Outcome, Sample
from assaying.rules.readings import shown
from assaying.services.certificates import submit_certificate
from assaying.services.typed import grader_for, typed_draft, what_if
from ncdex_delivery.accounts.models import ASSAYER
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls, file_route
from ncdex_delivery.db.prepared import first, prepared
from warehouses.downloads import file_response
from warehouses.filters import GradingFilter
from warehouses.selectors.access import certificates_for, gradings_for
from warehouses.services import sampling

MOST_BALES = 2000


class SampleSerializer(fields.OfModel):
    commodity = serializers.CharField(source="specification.commodity")
    specification_version = serializers.IntegerField(source="specification.version")
    parameters = serializers.ListField(
        source="specification.spec.by_name", child=serializers.CharField()
    )
    lab = serializers.CharField(source="lab.code")

    class Meta:
        model = Sample
        fields = (
            "id",
            "code",
            "commodity",
            "specification_version",
            "parameters",
            "lab",
            "purpose",
            "drawn_on",
            "status",
        )


class Samples(Rows):
    model = Sample
    serializer_class = SampleSerializer
    filterset_class = SampleFilter
    related = ("specification", "lab")
    cancel = calls(
        "cancel", sampling.cancel_sample, "Cancel a lost or spoiled sample.", ReasonSerializer
    )


class EmpanelmentSerializer(fields.OfModel):
    lab = serializers.CharField(source="lab.code")
    name = serializers.CharField(source="lab.name")

    class Meta:
        model = Empanelment
        fields = ("id", "lab", "name", "commodity", "valid_from", "valid_until")


class Empanelments(Rows):
    """The labs that a sample can be sent to."""

    model = Empanelment
    serializer_class = EmpanelmentSerializer
    related = ("lab",)


class CertificateSerializer(fields.OfModel):
    sample = serializers.CharField(source="sample.code")
    commodity = serializers.CharField(source="sample.specification.commodity")
    sampled_on = serializers.DateField(source="sample.drawn_on")
    lab = serializers.CharField(source="lab.name")
    readings = serializers.SerializerMethodField()
    as_received = serializers.DictField(
        source="readings", help_text="Each reading's unrounded value, its text and its cell."
    )
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Certificate
        fields = (
            "id",
            "number",
            "sample",
            "commodity",
            "lab",
            "sampled_on",
            "tested_on",
            "valid_until",
            "method",
            "signatory",
            "remarks",
            "readings",
            "as_received",
            "warnings",
            "outcome",
            "status",
            "return_reason",
            "superseded_by",
            "submitted_at",
            "digest",
        )

    def get_readings(self, certificate: Certificate) -> dict[str, str]:
        parameters = certificate.sample.specification.spec.by_name
        return {
            name: shown(parameters[name], reading) for name, reading in certificate.parsed.items()
        }


class ReadingsSerializer(fields.Input):
    readings = fields.texts(
        default=dict, help_text='By parameter name, as {"moisture": "5.6", "sand": "<0.1"}.'
    )
    bales = serializers.ListField(
        child=fields.texts(),
        required=False,
        max_length=MOST_BALES,
        help_text="Readings for each sampled bale.",
    )


class NewCertificateSerializer(ReadingsSerializer):
    sample = fields.text(20, True)
    number = fields.text(80, True)
    tested_on = serializers.DateField()
    valid_until = serializers.DateField()
    method = fields.text(200, True)
    signatory = fields.text(200, True)
    remarks = fields.text(6000)


@prepared
def _sent_to(lab: int, code: str) -> Any:
    return Sample.objects.filter(lab=lab, code=code).select_related("specification")


class Certificates(Rows):
    model = Certificate
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilter
    related = ("sample__specification", "lab")
    deferred = ("bales",)
    accept = calls(
        "accept", sampling.accept_certificate, "Accept it, which grades and credits the lot."
    )
    send_back = calls(
        "send_back", sampling.return_certificate, "Return it to the lab.", ReasonSerializer
    )
    recall = calls(
        "recall",
        sampling.recall_certificate,
        "The lab takes it back. Its result stays on record.",
        ReasonSerializer,
    )

    def visible(self) -> Any:
        return certificates_for(self.user)

    def acted_on(self, pk: str) -> Any:
        """A member may see it, and so is told that it may not decide."""
        return get_object_or_404(self.visible(), pk=pk)

    @extend_schema(request=NewCertificateSerializer)
    def create(self, request: Request) -> Response:
        """Submit one. To send a file, or to attach the signed original, use imports/."""
        self.user.require(ASSAYER)
        given = self.given(NewCertificateSerializer)
        sample = first(_sent_to(self.user.organisation_id, given["sample"].upper()))
        if sample is None:
            raise Http404
        return self.answer(
            submit_certificate(self.user, typed_draft(sample.specification.spec, **given)),
            status=201,
        )

    @file_route("application/octet-stream")
    def attachment(self, request: Request, pk: str) -> HttpResponse:
        """The signed original."""
        return file_response(self.user, self.get_object(), "attachment")

    @file_route("application/octet-stream")
    def source(self, request: Request, pk: str) -> HttpResponse:
        """The file that the readings came from. For the lab and the exchange."""
        return file_response(self.user, self.get_object(), "source")


class FindingSerializer(serializers.Serializer):
    parameter = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField(allow_blank=True)
    reading = serializers.CharField(allow_null=True)
    limit = serializers.CharField()
    band = serializers.ChoiceField(["premium", "par", "discount", "reject", "missing"])
    effect = serializers.CharField()
    discount_pct = serializers.CharField(allow_null=True)


class RupeeAdjustmentSerializer(serializers.Serializer):
    parameter = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    discount_rupees = serializers.CharField(help_text="For each per_kg; negative for a premium.")
    per_kg = serializers.CharField()


class GradeSerializer(serializers.Serializer):
    commodity = serializers.CharField()
    contract = serializers.CharField()
    specification_version = serializers.IntegerField()
    outcome = serializers.ChoiceField(Outcome.values)
    failed = serializers.ListField(child=serializers.CharField())
    missing = serializers.ListField(child=serializers.CharField())
    discount_pct = serializers.CharField(allow_null=True, help_text="Net; negative for a premium.")
    rupee_adjustments = RupeeAdjustmentSerializer(many=True, default=list)
    price_terms = serializers.ListField(child=serializers.CharField(), default=list)
    net_kg = serializers.CharField(allow_null=True)
    credited_kg = serializers.CharField(allow_null=True)
    readings = serializers.DictField(child=serializers.CharField())
    findings = FindingSerializer(many=True)
    weight_steps = fields.StepSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())
    assumed = serializers.ListField(child=serializers.CharField())


class GradingSerializer(GradeSerializer):
    id = serializers.IntegerField()
    lot = serializers.IntegerField()
    weighing = serializers.IntegerField()
    certificate = serializers.IntegerField()
    at = serializers.DateTimeField()

    def to_representation(self, grading: Grading) -> Any:
        certificate = grading.certificate
        about = {
            "id": grading.pk,
            "lot": grading.weighed.lot_id,
            "weighing": grading.weighed.weighing_id,
            "certificate": certificate.pk,
            "at": grading.at,
        }
        return super().to_representation(
            {
                **grading.result,
                **about,
                "contract": grading.inputs["month"],
                "warnings": certificate.warnings,
            }
        )


class WhatIfSerializer(ReadingsSerializer):
    commodity = fields.text(16, True)
    contract = fields.month(default="", help_text="By default, the nearest.")
    on = serializers.DateField(required=False)
    net_kg = fields.figure(3, required=False)
    gate_facts = fields.texts(required=False)


class Gradings(Rows):
    model = Grading
    serializer_class = GradingSerializer
    filterset_class = GradingFilter
    related = ("certificate", "weighed")
    deferred = ("certificate__bales",)
    stores_nothing = ("what_if",)

    def visible(self) -> Any:
        return gradings_for(self.user)

    @extend_schema(request=WhatIfSerializer, responses=GradeSerializer)
    @action(["post"], detail=False, url_path="what-if")
    def what_if(self, request: Request) -> Response:
        """Grade any readings. Nothing is stored."""
        given = self.given(WhatIfSerializer)
        grader = grader_for(given.pop("commodity"), given.pop("contract"), given.pop("on", None))
        return self.answer(what_if(grader, **given), GradeSerializer)
