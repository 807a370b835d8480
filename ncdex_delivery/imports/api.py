from django.conf import settings
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.api import fields
from ncdex_delivery.api.parsing import ExactJSONParser
from ncdex_delivery.api.views import Rows, calls
from ncdex_delivery.imports import services
from ncdex_delivery.imports.models import Import
from ncdex_delivery.imports.uploads import ENCODINGS, IMPORTING, OPTIONS, upload_of
from ncdex_delivery.tables import check_size


class ImportSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    report = serializers.DictField(
        help_text="How each column was read, notes, warnings, problems and grades."
    )

    class Meta:
        model = Import
        fields = ("id", "kind", "name", "sha256", "status", "progress", "created_at", "report")


class JsonTexts(serializers.JSONField):
    """A JSON object of strings, inside a multipart form."""

    def to_internal_value(self, data: object) -> dict[str, str]:
        given = super().to_internal_value(data)  # type: ignore[arg-type]
        texts = serializers.DictField(
            child=serializers.CharField(max_length=6000, allow_blank=True)
        ).run_validation(given)
        return {
            serializers.CharField(max_length=300).run_validation(key): text
            for key, text in texts.items()
        }


class UploadSerializer(fields.Input):
    kind = serializers.ChoiceField(list(settings.IMPORTERS))
    file = serializers.FileField()
    attachment = serializers.FileField(required=False)
    answers = JsonTexts(
        required=False, help_text='What the upload page asks, as {"commodity": "CODE"}.'
    )
    mapping = JsonTexts(
        required=False,
        help_text='A column\'s heading or key to the field it holds, or to "" to ignore it.',
    )
    sheet = fields.text(100)
    decimal = serializers.ChoiceField([".", ","], required=False)
    encoding = serializers.ChoiceField([name for name, _ in ENCODINGS if name], required=False)
    strict = serializers.BooleanField(default=False, help_text="Make each warning a problem.")
    save = serializers.BooleanField(
        default=False, help_text="Save without a preview if there is no problem."
    )  # type: ignore[assignment]


class Imports(Rows):
    """Files of certificates, deposits, positions or prices. Poll while reading or saving."""

    model, serializer_class, related = Import, ImportSerializer, ("file",)
    parser_classes = (MultiPartParser, ExactJSONParser)
    save = calls("save", services.confirm, "Save an import that is ready, all of it or none.")

    @extend_schema(request={"multipart/form-data": UploadSerializer})
    def create(self, request: Request) -> Response:
        self.user.require(*IMPORTING)
        given = self.given(UploadSerializer)
        file, attachment = given["file"], given.get("attachment")
        for upload in filter(None, [file, attachment]):
            check_size(upload.size, upload.name)
        options = {name: given[name] for name in (*OPTIONS, "mapping", "strict") if given.get(name)}
        job = services.start(
            self.user,
            given["kind"],
            (file.name, file.read()),
            given.get("answers", {}),
            upload_of(attachment),
            options,
            save=given["save"],
        )
        return self.answer(job, status=201)
