from typing import Any

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.audit import MAX_REASON
from ncdex_delivery.accounts.models import User
from ncdex_delivery.api import fields
from ncdex_delivery.api.parsing import ExactJSONParser
from ncdex_delivery.api.views import Rows, calls, file_route
from ncdex_delivery.imports import services
from ncdex_delivery.imports.importers import importer_class
from ncdex_delivery.imports.models import Import
from ncdex_delivery.imports.uploads import ENCODINGS, IMPORTING, OPTIONS
from ncdex_delivery.tables import check_size
from ncdex_delivery.web.pages import XLSX, download


class ImportSerializer(fields.OfModel):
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
        name = serializers.CharField(max_length=300)
        text = serializers.CharField(max_length=MAX_REASON, allow_blank=True)
        texts = serializers.DictField(child=text).run_validation(given)
        return {name.run_validation(key): value for key, value in texts.items()}


class ReadingSerializer(fields.Input):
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


class UploadSerializer(ReadingSerializer):
    kind = serializers.ChoiceField(list(settings.IMPORTERS))
    file = serializers.FileField()
    save = serializers.BooleanField(
        default=False, help_text="Save without a preview if there is no problem."
    )  # type: ignore[assignment]


class TemplateQuerySerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(settings.IMPORTERS))
    commodity = fields.text(16)
    contract = fields.month(required=False)


def _options(given: dict[str, Any]) -> dict[str, Any]:
    return {name: given[name] for name in (*OPTIONS, "mapping", "strict") if given.get(name)}


def _upload(file: Any) -> services.Upload:
    check_size(file.size, file.name)  # before it is read into memory
    return file.name, file.read()


def _attachment(given: dict[str, Any]) -> services.Upload | None:
    return _upload(given["attachment"]) if "attachment" in given else None


def _read_again(user: User, job: Import, **given: Any) -> Import:
    asked = given.get("mapping", {})
    options = job.options | _options(given)
    options["mapping"] = job.options.get("mapping", {}) | asked
    options["remembered"] = [key for key in job.options.get("remembered", ()) if key not in asked]
    answers = job.answers | given.get("answers", {})
    return services.read_again(user, job, answers, options, _attachment(given))


class Imports(Rows):
    """Files of certificates, deposits, positions or prices. Poll while reading or saving."""

    model = Import
    serializer_class = ImportSerializer
    related = ("file",)
    parser_classes = (MultiPartParser, ExactJSONParser)
    save = calls("save", services.confirm, "Save an import that is ready, all of it or none.")
    read_again = calls(
        "read_again", _read_again, "Read it again, with what is sent changed.", ReadingSerializer
    )
    queries = {"template": TemplateQuerySerializer}

    @file_route("application/octet-stream")
    def original(self, request: Request, pk: str) -> HttpResponse:
        """The file as it was sent."""
        file = self.get_object().file
        return download(file.name, file.read())

    @file_route(XLSX, detail=False)
    def template(self, request: Request) -> HttpResponse:
        """A blank workbook to fill in."""
        answers = self.asked()
        kind = answers.pop("kind")
        importer = importer_class(kind)(self.user, answers, in_full=False)
        return download(f"{kind}.xlsx", importer.template(), XLSX)

    @extend_schema(request={"multipart/form-data": UploadSerializer})
    def create(self, request: Request) -> Response:
        self.user.require(*IMPORTING)
        given = self.given(UploadSerializer)
        job = services.start(
            self.user,
            given["kind"],
            _upload(given["file"]),
            given.get("answers", {}),
            _attachment(given),
            _options(given),
            save=given["save"],
        )
        return self.answer(job, status=201)
