from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.journal.api import views as api
from inspections.journal.inputs import defects as defect_inputs
from inspections.journal.inputs.assets import RemovalInput
from inspections.journal.pages import assets, defects, entries, rules

urlpatterns = [
    path("assets/", assets.assets, name="assets"),
    path("assets/add/", assets.add, name="asset-add"),
    path("assets/<int:id>/", assets.asset, name="asset"),
    path("assets/<int:id>/edit/", assets.edit, name="asset-edit"),
    path("assets/<int:id>/passport/", assets.passport, name="asset-passport"),
    path("assets/<int:id>/fit/", assets.fit, name="asset-fit"),
    path("assets/<int:id>/run/", assets.run, name="asset-run"),
    path("assets/<int:id>/last-service/", assets.last_service, name="asset-last-service"),
    path("assets/<int:id>/record/<str:procedure>/", entries.record, name="record"),
    *(
        path(f"assets/<int:id>/{name}/", assets.act_on_asset, {"input_class": cls}, f"asset-{name}")
        for name, cls in (
            ("fault", defect_inputs.FaultInput),
            ("hold", defect_inputs.HoldInput),
            ("permit", defect_inputs.PermitInput),
            ("scrap", defect_inputs.ScrapInput),
            ("remove", RemovalInput),
        )
    ),
    path("lines/<int:id>/passport/", assets.line_passport, name="line-passport"),
    path("journal/", entries.journal, name="journal"),
    path("journal/<uuid:sheet>/", entries.sheet, name="sheet"),
    path("entries/<uuid:entry>/annul/", entries.annul, name="entry-annul"),
    path("defects/", defects.defects, name="defects"),
    path("defects/<int:id>/", defects.defect, name="defect"),
    path("defects/<int:id>/repair/", defects.repair, name="defect-repair"),
    *(
        path(
            f"defects/<int:id>/{name}/",
            defects.act_on_defect,
            {"input_class": cls},
            f"defect-{name}",
        )
        for name, cls in (
            ("void", defect_inputs.VoidInput),
            ("extend", defect_inputs.ExtensionInput),
        )
    ),
    path("holds/<int:id>/lift/", defects.lift_hold, name="hold-lift"),
    path("rules/", rules.rules, name="rules"),
    path("rules/change/", rules.change, name="rules-change"),
    path("rules/period/", rules.period, name="rules-period"),
    path("rules/waiver/", rules.waiver, name="rules-waiver"),
]

router = SimpleRouter()
router.register("assets", api.Assets)
router.register("lines", api.Lines)
router.register("entries", api.Entries)
router.register("signatures", api.Signatures)
router.register("journals", api.Journals)
router.register("defects", api.Defects)
router.register("holds", api.Holds)
router.register("waivers", api.Waivers)
router.register("rules", api.Rules, "rules")
api_patterns = router.urls
