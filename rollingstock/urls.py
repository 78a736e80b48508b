from django.urls import path
from rest_framework.routers import SimpleRouter

from rollingstock.api import views as api
from rollingstock.pages import (
    board,
    fleet,
    home_panel,
    line_up,
    releases,
    releasing,
    releasing_many,
    remarks,
    rounds,
    wear,
)

urlpatterns = [
    path("board/", board.board, name="board"),
    path("board/counts/", home_panel.counts, name="board-counts"),
    path("board/release/", releasing_many.release_many, name="board-release"),
    path("board/line-up/", line_up.line_up, name="line-up"),
    path("board/timetable/<int:unit>/", line_up.timetable, name="timetable"),
    path("round/", rounds.tonight, name="round"),
    path("round/next/", rounds.next_train, name="round-next"),
    path("trains/<int:id>/hand-over/", line_up.hand_over, name="train-hand-over"),
    path("trains/<int:id>/release/", releasing.release, name="train-release"),
    path("trains/<int:id>/accept/", releasing.accept, name="train-accept"),
    path("releases/", releases.releases, name="releases"),
    path("releases/<int:id>/", releases.release, name="release"),
    path("fleet/", fleet.fleet, name="fleet"),
    path("lathe/", wear.lathe, name="lathe"),
    path("assets/<int:id>/remark/", remarks.write, name="asset-remark"),
    path("remarks/", remarks.remarks, name="remarks"),
    path("remarks/<int:id>/", remarks.remark, name="remark"),
    path("remarks/<int:id>/answer/", remarks.answer, name="remark-answer"),
    path("repeats/", remarks.repeats, name="repeats"),
]

router = SimpleRouter()
router.register("trains", api.Trains, "train")
router.register("routes", api.Routes)
router.register("releases", api.Releases)
router.register("remarks", api.Remarks)
router.register("fleet", api.Fleet, "fleet")
router.register("wear", api.Wheelsets, "wear")
api_patterns = router.urls
