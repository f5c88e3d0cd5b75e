from django.urls import include, path

from uncertainty_app.budgets.fits.views import points_from_file
from uncertainty_app.budgets.views import actions, editor, listing, revision

app_name = "budgets"
urlpatterns = [
    path("", listing.budgets, name="list"),
    path("new/", listing.new, name="new"),
    path("new/from-editor/", editor.save_as_new, name="save_as_new"),
    path("fit-points/", points_from_file, name="fit_points"),
    path("<int:pk>/", listing.budget, name="budget"),
    path("revisions/<int:pk>/", revision.revision, name="revision"),
    path("revisions/<int:pk>/edit/", editor.edit, name="edit"),
    path("revisions/<int:pk>/save/", editor.save, name="save"),
    path("revisions/<int:pk>/review/", revision.review, name="review"),
    path("revisions/<int:pk>/check/", actions.check, name="check"),
    path("revisions/<int:pk>/submit/", actions.submit, name="submit"),
    path("revisions/<int:pk>/take-back/", actions.take_back, name="take_back"),
    path("revisions/<int:pk>/revise/", actions.revise, name="revise"),
    path("revisions/<int:pk>/copy/", actions.copy, name="copy"),
    path("revisions/<int:pk>/discard/", actions.discard, name="discard"),
    path("revisions/<int:pk>/retire/", actions.retire, name="retire"),
    path("revisions/<int:pk>/runs/<int:run_pk>/", revision.run_progress, name="run_progress"),
    path("revisions/<int:pk>/runs/<int:run_pk>/cancel/", actions.cancel_run, name="cancel_run"),
    path("revisions/<int:pk>/runs/<int:run_pk>/repeat/", actions.repeat_run, name="repeat_run"),
    path("", include("uncertainty_app.budgets.analysis.urls")),
]
