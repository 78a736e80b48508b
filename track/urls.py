from django.urls import path
from rest_framework.routers import SimpleRouter

from track.api import views as api
from track.api import windows as window_api
from track.inputs import orders
from track.inputs import windows as steps
from track.inputs.rails import FlawInput
from track.pages import (
    rails,
    recordings,
    roughness,
    tracks,
    traffic,
    turnouts,
    warnings,
    window_forms,
    windows,
)

NIGHT = "windows/<int:line>/<str:day>/"

urlpatterns = [
    path("tracks/", tracks.tracks, name="tracks"),
    path("tracks/<int:id>/layout/", tracks.change_layout, name="track-layout"),
    path("tracks/<int:id>/upload/", recordings.upload, name="track-upload"),
    path("tracks/<int:id>/report/", traffic.report, name="track-report"),
    *(
        path(f"tracks/<int:id>/{name}/", tracks.act_on_track, {"input_class": cls}, f"track-{name}")
        for name, cls in (
            ("close", orders.ClosingInput),
            ("event", orders.EventInput),
            ("flaw", FlawInput),
        )
    ),
    path("tracks/<int:id>/rails/", rails.rails, name="track-rails"),
    path("tracks/<int:id>/rails/enter/", rails.enter, name="track-enter-rails"),
    path("tracks/<int:id>/rails/wear/", rails.wear, name="track-wear"),
    path("tracks/<int:id>/replace-rail/", rails.replace, name="track-replace-rail"),
    path("tracks/<int:id>/roughness/<int:start>/", roughness.stretch, name="track-roughness"),
    path("rails/", rails.book, name="rail-book"),
    path("rails/print/", rails.print_book, name="rail-book-print"),
    path("roughness/", roughness.ranking, name="roughness"),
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
    path("windows/", windows.current, name="windows"),
    path("windows/all/", windows.nights, name="nights"),
    path(
        "windows/order/<uuid:order>/", window_forms.request_for_order, name="window-request-order"
    ),
    path("windows/earths/<int:id>/remove/", window_forms.remove_earth, name="earth-remove"),
    *(
        path(
            f"windows/requests/<int:id>/{name}/",
            window_forms.booking_step,
            {"input_class": cls},
            f"booking-{name}",
        )
        for name, cls in (
            ("in", steps.GoingInInput),
            ("out", steps.ComingOutInput),
            ("withdraw", steps.WithdrawalInput),
        )
    ),
    path(NIGHT, windows.window, name="window"),
    path(f"{NIGHT}request/", window_forms.request_work, name="window-request"),
    path(f"{NIGHT}earth/", window_forms.place_earth, name="window-earth"),
    path(f"{NIGHT}print/", window_forms.print_night, name="window-print"),
    *(
        path(f"{NIGHT}{name}/", window_forms.power_step, {"input_class": cls}, f"window-{name}")
        for name, cls in (
            ("power-off", steps.PowerOffInput),
            ("clear", steps.ClearanceInput),
            ("power-on", steps.PowerOnInput),
        )
    ),
]

router = SimpleRouter()
router.register("tracks", api.Tracks, "track")
router.register("recordings", api.Recordings)
router.register("recording-profiles", api.Profiles)
router.register("warnings", api.Warnings)
router.register("closures", api.Closures)
router.register("windows", window_api.Windows)
router.register("window-requests", window_api.Bookings)
router.register("earths", window_api.Earths)
api_patterns = router.urls
