from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.journal.api import views as api
from inspections.journal.inputs import defects as defect_inputs
from inspections.journal.inputs.assets import RemovalInput
from inspections.journal.inputs.running import MeterInput, RunInput
from inspections.journal.pages import asset_forms, assets, defects, entries, history, rules

urlpatterns = [
    path("assets/", assets.assets, name="assets"),
    path("assets/add/", asset_forms.add, name="asset-add"),
    path("assets/<int:id>/", assets.asset, name="asset"),
    path("assets/<int:id>/edit/", asset_forms.edit, name="asset-edit"),
    path("assets/<int:id>/passport/", asset_forms.passport, name="asset-passport"),
    path("assets/<int:id>/fit/", asset_forms.fit, name="asset-fit"),
    path("assets/<int:id>/swap/", asset_forms.swap, name="asset-swap"),
    path("assets/<int:id>/reform/", asset_forms.reform, name="asset-reform"),
    path("assets/<int:id>/run/", asset_forms.run, {"input_class": RunInput}, "asset-run"),
    path("assets/<int:id>/meter/", asset_forms.run, {"input_class": MeterInput}, "asset-meter"),
    path("assets/<int:id>/extension/", asset_forms.mileage_extension, name="asset-extension"),
    path("assets/<int:id>/history/", history.history, name="asset-history"),
    path("assets/<int:id>/fault/", entries.report_fault, name="asset-fault"),
    path("assets/<int:id>/sign/", entries.sign_all, name="asset-sign"),
    path("assets/<int:id>/last-service/", asset_forms.last_service, name="asset-last-service"),
    path("assets/<int:id>/record/<str:procedure>/", entries.record, name="record"),
    *(
        path(
            f"assets/<int:id>/{name}/",
            asset_forms.act_on_asset,
            {"input_class": cls},
            f"asset-{name}",
        )
        for name, cls in (
            ("hold", defect_inputs.HoldInput),
            ("permit", defect_inputs.PermitInput),
            ("scrap", defect_inputs.ScrapInput),
            ("remove", RemovalInput),
        )
    ),
    path("lines/<int:id>/passport/", asset_forms.line_passport, name="line-passport"),
    path("journal/", entries.journal, name="journal"),
    path("journal/sign/", entries.sign_own, name="sign-own"),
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
    path("rules/plan/", rules.plan, name="rules-plan"),
    path("rules/plan/end/", rules.plan_end, name="rules-plan-end"),
    path("assets/<int:id>/plan/", rules.plan_for_asset, name="asset-plan"),
    path("assets/<int:id>/incident/", asset_forms.incident, name="asset-incident"),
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
