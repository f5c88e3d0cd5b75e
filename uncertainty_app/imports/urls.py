from django.urls import path

from uncertainty_app.imports import budget_views, reading_views, register_views

app_name = "imports"
urlpatterns = [
    path("budget/", budget_views.import_budget, name="budget"),
    path("budget/<int:pk>.json", budget_views.budget_json, name="budget_json"),
    path("budget/<int:pk>.xlsx", budget_views.budget_xlsx, name="budget_xlsx"),
    path("instruments/", register_views.import_instruments, name="instruments"),
    path("customers/", register_views.import_customers, name="customers"),
    path("readings/", reading_views.readings, name="readings"),
]
