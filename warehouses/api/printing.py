"""Many labels, cards or documents as one file for a printer."""

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.request import Request

from assaying.models import Sample
from ncdex_delivery.accounts.models import CUSTODY, OFFICER, WAREHOUSE
from ncdex_delivery.api.fields import VisibleMany
from ncdex_delivery.api.views import Routes, file_route
from ncdex_delivery.web.pages import download
from warehouses.downloads import PDF, printing
from warehouses.forms.batches import PAPERS
from warehouses.models import Document, Lot


class LabelsQuerySerializer(serializers.Serializer):
    samples = VisibleMany(Sample)
    paper = serializers.ChoiceField(PAPERS, default=PAPERS[0][0])
    used = serializers.IntegerField(
        min_value=0, max_value=23, default=0, help_text="Labels already gone from the first sheet."
    )


class CardsQuerySerializer(serializers.Serializer):
    lots = VisibleMany(Lot)


class CopiesQuerySerializer(serializers.Serializer):
    documents = VisibleMany(Document)


class Printing(Routes):
    filter_backends = ()
    queries = {
        "labels": LabelsQuerySerializer,
        "stack_cards": CardsQuerySerializer,
        "documents": CopiesQuerySerializer,
    }

    @file_route(PDF, detail=False)
    def labels(self, request: Request) -> HttpResponse:
        """A label for each copy of each sample."""
        self.user.require(WAREHOUSE, OFFICER)
        return download("labels.pdf", printing().sample_labels(**self.asked()), PDF)

    @file_route(PDF, detail=False)
    def stack_cards(self, request: Request) -> HttpResponse:
        """A card for each lot's stack."""
        self.user.require(WAREHOUSE, OFFICER)
        return download("stack-cards.pdf", printing().stack_cards(**self.asked()), PDF)

    @file_route(PDF, detail=False)
    def documents(self, request: Request) -> HttpResponse:
        """Their pages in one file. Only each document's own file keeps its signature."""
        self.user.require(*CUSTODY)
        return download("documents.pdf", printing().print_copy(**self.asked()), PDF)
