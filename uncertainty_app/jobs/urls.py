from django.urls import path

from uncertainty_app.jobs.views import changing, detail, receiving

app_name = "jobs"
urlpatterns = [
    path("", detail.job_list, name="list"),
    path("new/", receiving.new, name="new"),
    path("<int:pk>/", detail.detail, name="detail"),
    path("<int:pk>/receipt.pdf", detail.receipt, name="receipt"),
    path("<int:pk>/add/", receiving.add, name="add"),
    path("<int:pk>/edit/", changing.edit, name="edit"),
    path("<int:pk>/deliver/", changing.deliver, name="deliver"),
    path("<int:pk>/cancel/", changing.cancel, name="cancel"),
    path("<int:pk>/reopen/", changing.reopen, name="reopen"),
    path("items/<int:pk>/", changing.edit_item, name="item"),
    path("items/<int:pk>/remove/", changing.remove_item, name="remove_item"),
    path("deliveries/<int:pk>/note.pdf", detail.delivery_note, name="delivery_note"),
    path("deliveries/<int:pk>/undo/", changing.undo_delivery, name="undo_delivery"),
]
