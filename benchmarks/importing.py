"""Importing certificates, beside django-import-export only storing the same rows."""

import csv
import io
from decimal import Decimal

import tablib
from django.db import connection, models
from import_export.resources import ModelResource

from assaying.models import Certificate
from benchmarks.measuring import medians, seconds, verdict
from benchmarks.world import RANGES, lab_file, waiting_samples
from ncdex_delivery.imports import services

ROWS = 10_000


class Result(models.Model):
    """One flat table with no foreign key: the least that could hold the file."""

    sample = models.CharField(max_length=20)
    number = models.CharField(max_length=80, unique=True)
    oil, fotri, sand, moisture = (
        models.DecimalField(max_digits=5, decimal_places=2) for _ in range(4)
    )
    tested_on, valid_until = models.DateField(), models.DateField()
    method, signatory = models.CharField(max_length=200), models.CharField(max_length=200)

    def __str__(self):
        return self.number


class Default(ModelResource):
    class Meta:
        model = Result


class Bulk(ModelResource):
    class Meta:
        model = Result
        use_bulk = skip_diff = force_init_instance = True


def our_import(cast, content):
    job = services.start(
        cast.users["assayer1"],
        "certificates",
        ("lab.csv", content),
        {"commodity": "CASTOR"},
        save=True,
    )
    job.refresh_from_db()
    assert job.status == "saved", job.report
    return job


def run(cast):
    print(f"Importing {ROWS:,} certificates")
    with connection.schema_editor() as editor:
        editor.create_model(Result)
    latest = {}

    def ours():
        latest["content"] = content = lab_file(waiting_samples(cast, ROWS))
        taken, job = seconds(lambda: our_import(cast, content))
        stored = Certificate.objects.filter(source=job.file).values_list("number", "readings")
        latest["rows"] = {
            (number, *(Decimal(readings[name]["value"]) for name in RANGES))
            for number, readings in stored
        }
        return taken

    def peer(store):
        def timed():
            Result.objects.all().delete()
            taken, _ = seconds(lambda: store(latest["content"].decode()))
            assert set(Result.objects.values_list("number", *RANGES)) == latest["rows"]
            return taken

        return timed

    def through(resource):
        return peer(
            lambda text: resource().import_data(
                tablib.Dataset().load(text, "csv"), raise_errors=True
            )
        )

    bare = peer(
        lambda text: Result.objects.bulk_create(
            (Result(**row) for row in csv.DictReader(io.StringIO(text))), batch_size=1000
        )
    )
    taken = medians(5, ours=ours, default=through(Default), bulk=through(Bulk), bulk_create=bare)
    print(
        "  rows a second: "
        + "; ".join(f"{name} {ROWS / time:,.0f}" for name, time in taken.items())
        + "; stored rows equal"
    )
    return all(
        [
            verdict("our rate against its default", taken["default"] / taken["ours"], least=3),
            verdict("our rate against its bulk mode", taken["bulk"] / taken["ours"], least=1),
        ]
    )
