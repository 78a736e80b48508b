from django.urls import path

from inspections.assets import pages
from inspections.assets.inputs import RemovalInput
from inspections.journal.forms import asset_action_page

urlpatterns = [
    path("assets/<int:id>/component/", pages.component, name="asset-component"),
    path("assets/add/", pages.add, name="asset-add"),
    path("assets/<int:id>/edit/", pages.edit, name="asset-edit"),
    path("assets/<int:id>/passport/", pages.passport, name="asset-passport"),
    path("assets/<int:id>/fit/", pages.fit, name="asset-fit"),
    path(
        "assets/<int:id>/remove/", asset_action_page, {"input_class": RemovalInput}, "asset-remove"
    ),
    path("assets/<int:id>/swap/", pages.swap, name="asset-swap"),
    path("assets/<int:id>/reform/", pages.reform, name="asset-reform"),
    path("assets/<int:id>/incident/", pages.incident, name="asset-incident"),
    path("lines/<int:id>/passport/", pages.line_passport, name="line-passport"),
]
