from django.urls import path

from inspections.approvals import pages

urlpatterns = [
    path("login/reset/<int:person>/<str:key>/", pages.reset, name="reset"),
    path("login/first/", pages.use_code, name="use-code"),
    path("people/<int:id>/code/", pages.print_code, name="person-code"),
]
