from django.urls import path

from inspections.pages import assets, defects, entries, history

urlpatterns = [
    path("assets/", assets.assets, name="assets"),
    path("assets/<int:id>/", assets.asset, name="asset"),
    path("assets/<int:id>/history/", history.history, name="asset-history"),
    path("assets/<int:id>/sign/", entries.sign_all, name="asset-sign"),
    path("journal/", entries.journal, name="journal"),
    path("journal/sign/", entries.sign_own, name="sign-own"),
    path("journal/sign/all/", entries.sign_awaiting, name="sign-awaiting"),
    path("journal/<uuid:sheet>/", entries.sheet, name="sheet"),
    path("defects/", defects.defects, name="defects"),
    path("defects/<int:id>/", defects.defect, name="defect"),
]
