from django.urls import path

from uncertainty_app.budgets.analysis import views

urlpatterns = [
    path("library/", views.library, name="library"),
    path("library/<slug:name>/", views.copy_starter, name="copy_starter"),
    path("revisions/<int:pk>/report/", views.report, name="report"),
    path("revisions/<int:pk>/range/", views.across_range, name="range"),
]
