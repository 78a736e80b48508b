from django.urls import path

from inspections.procedures import pages

urlpatterns = [
    path("assets/<int:id>/record/<str:procedure>/", pages.record, name="record"),
    path("assets/<int:id>/fault/", pages.report_fault, name="asset-fault"),
    path("entries/<uuid:entry>/annul/", pages.annul, name="entry-annul"),
]
