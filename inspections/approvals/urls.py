from django.urls import path

from inspections.approvals import directory_pages, pages

urlpatterns = [
    path("login/reset/<int:person>/<str:key>/", pages.reset, name="reset"),
    path("login/first/", pages.use_code, name="use-code"),
    path("login/directory/", directory_pages.go_to_directory, name="directory"),
    path("login/directory/back/", directory_pages.come_back, name="directory-back"),
    path("login/link/", directory_pages.link, name="directory-link"),
    path("account/pin/", directory_pages.pin, name="pin"),
    path("people/<int:id>/code/", pages.print_code, name="person-code"),
]
