"""All that a database holds, read through today's models and not through the backup code. Also a script."""

import json

import django
from django.apps import apps
from django.db import transaction
from django.db.models import JSONField


def contents():
    def shown(field, value):
        if isinstance(field, JSONField):  # its keys have no order on PostgreSQL
            return json.dumps(value, sort_keys=True)
        return repr(bytes(value) if isinstance(value, memoryview) else value)

    def records(model):
        stored = model._base_manager.order_by("pk")
        return stored.exclude(kind="restored") if model._meta.app_label == "ledger" else stored  # a restore adds it

    return {
        model._meta.db_table: [
            [shown(field, getattr(record, field.attname)) for field in model._meta.concrete_fields]
            for record in records(model)
        ]
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in ("sessions", "axes", "renderings")
    }


def next_customer_id():
    with transaction.atomic():
        customer = apps.get_model("registry.Customer").objects.create(name="Next sample customer")
        transaction.set_rollback(True)
    return customer.pk


if __name__ == "__main__":
    django.setup()
    print(json.dumps([contents(), next_customer_id()]))
