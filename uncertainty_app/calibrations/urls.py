from django.urls import path

from uncertainty_app.calibrations.views import detail, editing, setting_up, standard_drift, steps

app_name = "calibrations"
urlpatterns = [
    path("", detail.calibration_list, name="list"),
    path("new/", setting_up.new, name="new"),
    path("of-instrument/<int:pk>/", detail.of_instrument, name="of_instrument"),
    path("of-instrument/<int:pk>/repeat/", setting_up.repeat, name="repeat"),
    path("of-standard/<int:pk>/drift/", standard_drift.drift, name="standard_drift"),
    path("<int:pk>/", detail.detail, name="detail"),
    path("<int:pk>/results.<slug:extension>", detail.export, name="export"),
    path("<int:pk>/details/", setting_up.details, name="details"),
    path("<int:pk>/edit/", editing.edit, name="edit"),
    path("<int:pk>/points/", editing.points, name="points"),
    path("<int:pk>/points/<slug:key>/", detail.point, name="point"),
    path("<int:pk>/move/<int:revision>/", steps.move, name="move"),
    path("<int:pk>/move/", steps.move_procedure, name="move_procedure"),
    path("<int:pk>/keep-for-model/", setting_up.keep_for_model, name="keep_for_model"),
    path("<int:pk>/progress/", detail.progress, name="progress"),
    path("<int:pk>/run/", steps.run, name="run"),
    path("<int:pk>/submit/", steps.submit, name="submit"),
    path("<int:pk>/return/", steps.return_to_technician, name="return"),
    path("<int:pk>/delete/", steps.delete, name="delete"),
]
