from django.urls import include, path

from uncertainty_app.procedures.views import actions, instrument_models, listing, revision

app_name = "procedures"
urlpatterns = [
    path("", listing.procedures, name="list"),
    path("new/", listing.new, name="new"),
    path("import/", listing.import_file, name="import"),
    path("library/", listing.library, name="library"),
    path("library/<slug:name>/copy/", listing.copy_starter, name="copy_starter"),
    path("<int:pk>/", listing.procedure, name="procedure"),
    path("of-budget/<int:pk>/", revision.of_budget, name="of_budget"),
    path("revisions/<int:pk>/", revision.revision, name="revision"),
    path("revisions/<int:pk>/checks/", revision.checks, name="checks"),
    path("revisions/<int:pk>/export/", revision.export, name="export"),
    path("revisions/<int:pk>/review/", revision.review, name="review"),
    path("revisions/<int:pk>/submit/", actions.submit, name="submit"),
    path("revisions/<int:pk>/check/", actions.check, name="check"),
    path("revisions/<int:pk>/take-back/", actions.take_back, name="take_back"),
    path("revisions/<int:pk>/revise/", actions.revise, name="revise"),
    path("revisions/<int:pk>/copy/", actions.copy, name="copy"),
    path("revisions/<int:pk>/discard/", actions.discard, name="discard"),
    path("revisions/<int:pk>/retire/", actions.retire, name="retire"),
    path("revisions/<int:pk>/budgets/<int:budget_pk>/use/", actions.use_budget_revision, name="use_budget_revision"),
    path("revisions/<int:pk>/budgets/<int:budget_pk>/revise/", actions.revise_budget, name="revise_budget"),
    path("models/", instrument_models.models, name="instrument_models"),
    path("models/new/", instrument_models.new, name="instrument_model_new"),
    path("models/of-instrument/<int:pk>/", instrument_models.of_instrument, name="of_instrument"),
    path("models/<int:pk>/", instrument_models.model, name="instrument_model"),
    path("models/<int:pk>/edit/", instrument_models.edit, name="instrument_model_edit"),
    path("models/<int:pk>/delete/", instrument_models.delete, name="instrument_model_delete"),
    path("", include("uncertainty_app.procedures.designer.urls")),
]
