from django.urls import path

from inspections.mileage import pages
from inspections.mileage.inputs import MeterInput, RunInput

urlpatterns = [
    path("assets/<int:id>/run/", pages.run, {"input_class": RunInput}, "asset-run"),
    path("assets/<int:id>/meter/", pages.run, {"input_class": MeterInput}, "asset-meter"),
    path("assets/<int:id>/extension/", pages.mileage_extension, name="asset-extension"),
    path("assets/<int:id>/last-service/", pages.last_service, name="asset-last-service"),
]
