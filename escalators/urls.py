from django.urls import path
from rest_framework.routers import SimpleRouter

from escalators import api, inputs, pages

urlpatterns = [
    path("escalators/", pages.board, name="escalators"),
    path("escalators/availability/", pages.availability, name="availability"),
    path("escalators/stops/<uuid:stop>/clear/", pages.clear_stop, name="stop-clear"),
    path("escalators/<int:id>/mode/", pages.set_mode, name="escalator-mode"),
    *(
        path(
            f"escalators/<int:id>/{name}/",
            pages.act_on_escalator,
            {"input_class": cls},
            f"escalator-{name}",
        )
        for name, cls in (("stop", inputs.StopInput), ("hours", inputs.HoursInput))
    ),
]

router = SimpleRouter()
router.register("escalators", api.Escalators, "escalator")
router.register("stops", api.Stops, "stop")
api_patterns = router.urls
