from django.urls import path

from uncertainty_app.registry.views import (
    customers,
    instruments,
    laboratory,
    standard_certificates,
    standard_import,
    suggestions,
)

app_name = "registry"
urlpatterns = [
    path("laboratory/", laboratory.laboratory, name="laboratory"),
    path("laboratory/edit/", laboratory.edit_laboratory, name="laboratory_edit"),
    path("laboratory/logo.png", laboratory.logo, name="logo"),
    path("laboratory/numbering-example/", laboratory.numbering_example, name="numbering_example"),
    path("laboratory/wording/<slug:language>/", laboratory.edit_wording, name="wording_edit"),
    path("laboratory/capabilities/", laboratory.capabilities, name="capabilities"),
    path("laboratory/capabilities/new/", laboratory.edit_capability, name="capability_new"),
    path("laboratory/capabilities/<int:pk>/", laboratory.capability, name="capability"),
    path("laboratory/capabilities/<int:pk>/edit/", laboratory.edit_capability, name="capability_edit"),
    path("laboratory/capabilities/<int:pk>/delete/", laboratory.delete_capability, name="capability_delete"),
    path("customers/", customers.customers, name="customers"),
    path("customers/new/", customers.edit_customer, name="customer_new"),
    path("customers/suggestions/", suggestions.customers, name="customer_suggestions"),
    path("customers/<int:pk>/", customers.customer, name="customer"),
    path("customers/<int:pk>/edit/", customers.edit_customer, name="customer_edit"),
    path("customers/<int:pk>/delete/", customers.delete_customer, name="customer_delete"),
    path("instruments/", instruments.instruments, name="instruments"),
    path("instruments/new/", instruments.new_instrument, name="instrument_new"),
    path("instruments/suggestions/", suggestions.instruments, name="instrument_suggestions"),
    path("instruments/<int:pk>/", instruments.instrument, name="instrument"),
    path("instruments/<int:pk>/edit/", instruments.edit_instrument, name="instrument_edit"),
    path("instruments/<int:pk>/delete/", instruments.delete_instrument, name="instrument_delete"),
    path("standards/", instruments.standards, name="standards"),
    path("standards/new/", instruments.new_standard, name="standard_new"),
    path("standards/<int:pk>/", instruments.instrument, name="standard"),
    path("standards/<int:pk>/new-certificate/", standard_certificates.new_certificate, name="standard_certificate_new"),
    path("standards/<int:pk>/import/", standard_import.import_certificate, name="standard_certificate_import"),
    path("standards/certificates/<int:pk>/", standard_certificates.certificate, name="standard_certificate"),
    path(
        "standards/certificates/<int:pk>/edit/",
        standard_certificates.edit_certificate,
        name="standard_certificate_edit",
    ),
    path(
        "standards/certificates/<int:pk>/delete/",
        standard_certificates.delete_certificate,
        name="standard_certificate_delete",
    ),
]
