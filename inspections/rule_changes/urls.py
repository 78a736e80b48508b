from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.rule_changes import adoption_pages, api, figure_pages, pages

urlpatterns = [
    path("rules/", pages.rules, name="rules"),
    path("rules/change/", pages.change, name="rules-change"),
    path("rules/figures/", figure_pages.figures, name="rules-figures"),
    path("rules/newer/", adoption_pages.newer, name="rules-newer"),
    path("rules/proposals/<uuid:proposal>/", adoption_pages.impact, name="rules-impact"),
    path("rules/period/", pages.period, name="rules-period"),
    path("rules/plan/", pages.plan, name="rules-plan"),
    path("rules/plan/end/", pages.plan_end, name="rules-plan-end"),
    path("rules/waiver/", pages.waiver, name="rules-waiver"),
    path("assets/<int:id>/plan/", pages.plan_for_asset, name="asset-plan"),
]

router = SimpleRouter()
router.register("rules", api.Rules, "rules")
api_patterns = router.urls
