from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.mail.folder import kept_mail
from inspections.register.models import Asset
from inspections.web.requests import access_for
from metro.demo.people import CAST, PASSWORD

# The login page shows these in a demo only.
LOGINS = {"cast": CAST, "demo_password": PASSWORD}


def mail(request: HttpRequest) -> HttpResponse:
    """Everyone's mail, which is why only a demo has this page."""
    if not access_for(request).metro.is_demo:
        raise Http404
    letters = [
        {
            "to": letter["To"],
            "subject": letter["Subject"],
            "date": letter["Date"].datetime,
            "text": body.get_content() if (body := letter.get_body(("plain",))) else "",
        }
        for letter in kept_mail(limit=40)
    ]
    return render(request, "demo/mail.html", {"letters": letters})


def recording(request: HttpRequest) -> HttpResponse:
    """A file to try the upload with. Each is a new run, since a file is entered only once."""
    from metro.demo.track import sample_file  # it loads NumPy

    access = access_for(request)
    track = Asset.objects.filter(kind="track", number="2").first()
    if not access.metro.is_demo or track is None:
        raise Http404
    headers = {"Content-Disposition": 'attachment; filename="made-up-run-track-2.csv"'}
    return HttpResponse(
        sample_file(track, int(access.now.timestamp())), "text/csv", headers=headers
    )
