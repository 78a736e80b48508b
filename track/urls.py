from django.urls import path
from rest_framework.routers import SimpleRouter

from track.api import views as api
from track.inputs import orders
from track.pages import recordings, tracks, traffic, turnouts, warnings

urlpatterns = [
    path("tracks/", tracks.tracks, name="tracks"),
    path("tracks/<int:id>/layout/", tracks.change_layout, name="track-layout"),
    path("tracks/<int:id>/upload/", recordings.upload, name="track-upload"),
    path("tracks/<int:id>/report/", traffic.report, name="track-report"),
    *(
        path(f"tracks/<int:id>/{name}/", tracks.act_on_track, {"input_class": cls}, f"track-{name}")
        for name, cls in (("close", orders.ClosingInput), ("event", orders.EventInput))
    ),
    path("recordings/", recordings.recordings, name="recordings"),
    path("recordings/upload/", recordings.upload, name="recordings-upload"),
    path("recordings/<uuid:recording>/", recordings.recording, name="recording"),
    path("recordings/<uuid:recording>/compare/", recordings.compare, name="recording-compare"),
    path("recordings/<uuid:recording>/file/", recordings.original, name="recording-file"),
    path("turnouts/", turnouts.turnouts, name="turnouts"),
    path("closures/", traffic.closures, name="closures"),
    path("closures/<int:id>/open/", traffic.open_track, name="closure-open"),
    path("morning/", traffic.morning, name="morning"),
    path("warnings/", warnings.warnings, name="warnings"),
    path("warnings/book/", warnings.book, name="warnings-book"),
    path("warnings/request/", warnings.request_warning, name="warnings-request"),
    path("warnings/slip/", warnings.slip, name="warnings-slip"),
    path("warnings/<int:id>/", warnings.warning, name="warning"),
    *(
        path(
            f"warnings/<int:id>/{name}/",
            warnings.act_on_warning,
            {"input_class": cls},
            f"warning-{name}",
        )
        for name, cls in (
            ("cancel", orders.CancellationInput),
            ("passed", orders.TrainsPassedInput),
        )
    ),
]

router = SimpleRouter()
router.register("tracks", api.Tracks, "track")
router.register("recordings", api.Recordings)
router.register("recording-profiles", api.Profiles)
router.register("warnings", api.Warnings)
router.register("closures", api.Closures)
api_patterns = router.urls
