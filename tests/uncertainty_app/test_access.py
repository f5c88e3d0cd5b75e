"""Every route, for every role and for a stranger. A route without a rule here fails."""

import io
import re
from copy import deepcopy

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse
from PIL import Image

from calculations.calibration import TypedCalibration
from tests.support.api import Script
from tests.support.attachments import attach, sample_photo
from tests.support.budgets import draft_budget, submitted_budget
from tests.support.calibrations import draft_calibration, submitted_calibration
from tests.support.certificates import issued_certificate
from tests.support.jobs import make_job, returned_job
from tests.support.procedures import approved_procedure, draft_procedure
from tests.support.registry import make_capability, make_customer, make_instrument, make_standard
from uncertainty_app.accounts.models import User
from uncertainty_app.batches.models import BatchIssue
from uncertainty_app.mail.models import Mail
from uncertainty_app.procedures.instrument_models import keep_set_up
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.workflow import delete

PEOPLE = ["stranger", "viewer", "technician", "reviewer", "administrator"]

# The least role that may use each route, then the records that its address names.
RULES = {
    "stranger": """
        healthz  favicon  accounts:sign_in  certificates:verify(token)  labels:scanned(token)
        manual:index  manual:file(glossary)
    """,
    "viewer": """
        home:home  home:review  presentation:explorer  accounts:sign_out  accounts:change_password
        home:deleted_records  home:deleted_record(kind,deleted)
        registry:laboratory  registry:logo  registry:capabilities  registry:capability(capability)
        registry:customers  registry:customer(customer)  registry:customer_suggestions
        registry:instruments  registry:instrument(instrument)  registry:instrument_suggestions
        registry:standards  registry:standard(standard)  registry:standard_certificate(standard_certificate)
        budgets:list  budgets:library  budgets:budget(budget)  budgets:revision(approved)  budgets:report(approved)
        budgets:range(approved)  budgets:run_progress(approved,run)
        procedures:list  procedures:library  procedures:procedure(procedure)  procedures:of_budget(budget)
        procedures:revision(approved_procedure)  procedures:checks(approved_procedure)
        procedures:export(approved_procedure)
        procedures:instrument_models  procedures:instrument_model(model)  procedures:of_instrument(instrument)
        imports:budget_json(approved)  imports:budget_xlsx(approved)
        calibrations:list  calibrations:detail(submitted)  calibrations:export(submitted,csv)
        calibrations:point(submitted,point)  calibrations:progress(begun)  calibrations:of_instrument(instrument)
        certificates:list  certificates:detail(certificate)  certificates:pdf(certificate)
        certificates:xml(certificate)  certificates:data(certificate)  certificates:recompute(certificate)
        certificates:calibration_file(certificate)  calibrations:standard_drift(standard)
        certificates:of_calibration(issued)  certificates:preview(submitted)  certificates:of_standard(standard)
        certificates:flagged(standard_certificate)
        jobs:list  jobs:detail(job)  jobs:receipt(job)  jobs:delivery_note(delivery)
        renderings:rendering(guess)
        batches:zip  batches:zip_of_calibrations  batches:progress(batch_issue)
        labels:choose  labels:pdf  search:find
        attachments:download(attachment)  attachments:thumbnail(attachment)
        mail:outbox  mail:detail(mail)  mail:state(mail)
        api:tokens  api:revoke_token(own_token)  api:reference  api:openapi
    """,
    "technician": """
        registry:customer_new  registry:customer_edit(customer)  registry:customer_delete(customer)
        registry:instrument_new  registry:instrument_edit(instrument)  registry:instrument_delete(instrument)
        registry:standard_new  registry:standard_certificate_new(standard)
        registry:standard_certificate_edit(standard_certificate)
        registry:standard_certificate_delete(standard_certificate)
        budgets:new  budgets:save_as_new  budgets:copy_starter(starter)  budgets:edit(draft)  budgets:save(draft)
        budgets:check(draft)  budgets:submit(draft)  budgets:discard(draft)  budgets:take_back(in_review)
        budgets:revise(approved)  budgets:copy(approved)
        budgets:cancel_run(approved,run)  budgets:repeat_run(approved,run)  budgets:fit_points
        registry:standard_certificate_import(standard)
        procedures:design(draft_procedure)  procedures:design_save(draft_procedure)
        certificates:procedure_preview(draft_procedure)
        procedures:new  procedures:import  procedures:copy_starter(starter)  procedures:submit(draft_procedure)
        procedures:discard(draft_procedure)  procedures:check(draft_procedure)  procedures:take_back(draft_procedure)
        procedures:revise(approved_procedure)  procedures:copy(approved_procedure)
        procedures:use_budget_revision(draft_procedure,its_budget)  procedures:revise_budget(draft_procedure,its_budget)
        procedures:instrument_model_new  procedures:instrument_model_edit(model)
        procedures:instrument_model_delete(model)
        imports:budget  imports:instruments  imports:customers  imports:readings
        calibrations:new  calibrations:repeat(instrument)  calibrations:details(begun)  calibrations:edit(begun)
        calibrations:points(begun)  calibrations:move(begun,approved)  calibrations:run(begun)
        calibrations:move_procedure(begun)  calibrations:keep_for_model(begun)
        calibrations:submit(begun)  calibrations:delete(begun)  calibrations:return(submitted)
        certificates:amend(certificate)
        jobs:new  jobs:add(job)  jobs:edit(job)  jobs:deliver(job)  jobs:cancel(job)  jobs:reopen(job)
        jobs:item(job_item)  jobs:remove_item(job_item)  jobs:undo_delivery(delivery)
        batches:start  batches:readings  batches:details  batches:submit
        attachments:add(owner_kind,instrument)  attachments:photo(attachment)  attachments:remove(attachment)
        mail:for_certificate(certificate)  mail:retry(mail)  mail:cancel(mail)  mail:retry_all
        mail:for_job(mailed_job)
    """,
    "reviewer": """
        budgets:review(in_review)  budgets:retire(approved)
        procedures:review(draft_procedure)  procedures:retire(approved_procedure)
        batches:review  batches:step(submitted)  batches:issue
        certificates:issue(submitted)  certificates:withdraw(certificate)
        admin:index  admin:login  admin:logout  admin:password_change  admin:password_change_done  admin:jsi18n
        admin:app_list(app)  admin:budgets_revision_changelist  admin:budgets_revision_change(in_review)
        admin:budgets_revision_history(in_review)  admin:view_on_site(revision_type,in_review)
    """,
    "administrator": """
        certificates:integrity
        mail:settings  mail:resume
        accounts:users  accounts:new_user  accounts:user(account)  accounts:reset_password(account)
        backups:overview  backups:back_up  backups:download(guess)
        registry:laboratory_edit  registry:numbering_example  registry:wording_edit(language)
        certificates:seal  certificates:seal_accept  certificates:seal_remove
        registry:capability_new  registry:capability_edit(capability)  registry:capability_delete(capability)
    """,
    "nobody": """
        home:set_up(guess)
        admin:autocomplete  admin:budgets_revision_add  admin:budgets_revision_delete(in_review)
    """,
}
ROUTES = [
    (name, records.split(",") if records else [], least)
    for least, text in RULES.items()
    for name, records in re.findall(r"([\w:]+)(?:\((\S+)\))?", text)
]
# Django's own redirects from old and unknown admin addresses, which pass the same check as the admin's index.
UNNAMED_IN_ADMIN = ["admin:None", "admin:None"]


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix
            )
        else:
            yield f"{prefix}{pattern.name}"


def test_every_route_has_a_rule():
    # The API takes tokens, not sign-ins; api/ holds its routes against their own rules in the same way.
    routes = [name for name in route_names(get_resolver().url_patterns) if not name.startswith("api:v1:")]

    assert sorted(routes) == sorted([name for name, _, _ in ROUTES] + UNNAMED_IN_ADMIN)


@pytest.fixture
def records(viewer, technician, reviewer, administrator):
    capability = make_capability(administrator)
    certificate = issued_certificate(technician, reviewer)
    Image.new("RGB", (8, 8)).save(logo := io.BytesIO(), "PNG")
    Laboratory.objects.update(logo=logo.getvalue())
    approved = certificate.calibration.points.get().revision
    submitted = submitted_calibration(technician, reviewer, revision=approved)
    standard = make_standard(technician)
    deleted = make_customer(technician, "Former customer")
    delete(technician, deepcopy(deleted))
    procedure, drafted = approved_procedure(technician, reviewer), draft_procedure(technician)
    balance = make_instrument(technician, manufacturer="Sample maker", model="B1")
    job = returned_job(technician, balance)
    named = {
        "job": job,
        "job_item": job.items.get(),
        "delivery": job.deliveries.get(),
        "procedure": procedure.procedure,
        "approved_procedure": procedure,
        "draft_procedure": drafted,
        "its_budget": drafted.budget_revisions()["error"],
        "model": keep_set_up(technician, balance, procedure, TypedCalibration()),
        "deleted": deleted,
        "batch_issue": BatchIssue.objects.create(reviewer=reviewer),
        "attachment": attach(technician, standard, "sample.jpg", sample_photo()),
        "account": viewer,
        "capability": capability,
        "customer": submitted.instrument.customer,
        "instrument": certificate.calibration.instrument,
        "standard": standard,
        "standard_certificate": standard.standard_certificates.get(),
        "budget": approved.budget,
        "approved": approved,
        "run": approved.approved_run,
        "in_review": submitted_budget(technician),
        "draft": draft_budget(technician),
        "revision_type": ContentType.objects.get_for_model(approved),
        "begun": draft_calibration(technician, reviewer, revision=approved),
        "submitted": submitted,
        "issued": certificate.calibration,
        "certificate": certificate,
        "mailed_job": make_job(technician, [make_instrument(technician)]),
        "mail": Mail.objects.create(recipients="buyer@example.test"),
    }
    words = {"csv": "csv", "starter": "micrometer", "language": "en", "app": "budgets", "guess": "guess"}
    words["glossary"] = "glossary.md"
    keys = {"kind": "customers", "token": certificate.token, "point": submitted.points.get().key}
    words["owner_kind"] = "instrument"
    return {name: record.pk for name, record in named.items()} | words | keys


def outcome(response):
    if response.status_code == 302 and response.url == "/admin/":  # how the admin passes on a decision
        return outcome(response.client.get(response.url))
    if response.status_code == 302 and re.match(r"/accounts/sign-in/\?next=|/admin/login/", response.url):
        return "refused"
    if response.status_code in (401, 403, 404):
        return "refused"
    return "wrong method" if response.status_code == 405 else "served"


def try_route(client, address):
    """Whether a GET or an empty POST is served. The POST is undone; the GET must write nothing."""
    outcomes = set()
    for method in (client.get, client.post):
        cookies = deepcopy(client.cookies)
        with transaction.atomic(), CaptureQueriesContext(connection) as queries:
            outcomes.add(outcome(method(address)))
            transaction.set_rollback(True)
        client.cookies = cookies
        if method == client.get:
            writes = [query["sql"] for query in queries if re.match("INSERT|UPDATE|DELETE", query["sql"])]
            assert writes == [], address
    return "served" in outcomes


@pytest.fixture
def blank_pages(monkeypatch):
    """Every document is still composed, but none is read here, and typesetting them all would take long."""
    import weasyprint

    document = weasyprint.HTML
    monkeypatch.setattr(weasyprint, "HTML", lambda string, **options: document(string="<p>", **options))


@pytest.mark.one_database
@pytest.mark.usefixtures("blank_pages")
def test_each_route_serves_the_roles_of_its_rule_and_no_others(records, client_of):
    wrong = []
    for rank, person in enumerate(PEOPLE):
        user = User.objects.filter(role=person).first()
        client = client_of(user) if user else Client()
        if user:
            Script(user)
        records["own_token"] = user.tokens.get().pk if user else 1
        for name, arguments, least in ROUTES:
            is_served = try_route(client, reverse(name, args=[records[argument] for argument in arguments]))
            if is_served != (least in PEOPLE and rank >= PEOPLE.index(least)):
                wrong.append(f"{name} {'serves' if is_served else 'refuses'} the {person}")

    assert wrong == []
