from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.administration import api, inputs, pages, twins

urlpatterns = [
    path("people/<int:id>/", pages.person, name="person"),
    path("changes/", pages.changes, name="changes"),
    path("twins/", twins.twins_page, name="twins"),
    path("settings/", pages.settings, name="settings"),
]
for plural, name, input_class in (
    ("units", "unit", inputs.UnitInput),
    ("people", "person", inputs.PersonInput),
    ("lines", "line", inputs.LineInput),
    ("stations", "station", inputs.StationInput),
    ("instruments", "instrument", inputs.InstrumentInput),
):
    given = {"input_class": input_class, "listed_at": plural}
    urlpatterns += [
        path(f"{plural}/", getattr(pages, plural), name=plural),
        path(f"{plural}/add/", pages.edit, given, name=f"{name}-add"),
        path(f"{plural}/<int:id>/edit/", pages.edit, given, name=f"{name}-edit"),
    ]
for name, held in (
    ("appointment", inputs.AppointmentInput),
    ("certificate", inputs.CertificateInput),
):
    named = {"input_class": held}
    urlpatterns += [
        path(f"people/<int:person>/{name}s/add/", pages.edit_of_person, named, name=f"{name}-add"),
        path(f"{name}s/<int:id>/edit/", pages.edit_of_person, named, name=f"{name}-edit"),
    ]

router = SimpleRouter()
router.register("units", api.Units)
router.register("stations", api.Stations)
router.register("people", api.People)
router.register("appointments", api.Appointments)
router.register("certificates", api.Certificates)
router.register("instruments", api.Instruments)
router.register("changes", api.Changes)
api_patterns = [
    path("me/", api.Me.as_view({"get": "retrieve"})),
    path("me/credentials/", api.Me.as_view({"post": "credentials"})),
    path("me/digest/", api.Me.as_view({"post": "digest"})),
    path("me/feed/", api.Me.as_view({"post": "feed"})),
    path("metro/", api.Metro.as_view({"get": "retrieve", "patch": "partial_update"})),
    *router.urls,
]
