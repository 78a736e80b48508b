from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.deadlines.mail_folder import kept_mail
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
