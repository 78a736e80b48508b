"""What the phone's queue and the offline app say. Their scripts hold no text of their own."""

from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from inspections.attachments.redrawing import LONGEST_SIDE
from inspections.rules.wording import result_labels


def describe_phone(person: Any) -> dict[str, Any]:
    """For every page, since each one shows and sends the queue."""
    words = {
        **result_labels(),
        "unsent": _("Not sent: %(n)s"),
        "refused": _("Refused: %(n)s"),
        "mending": _("Opened to mend, and not sent: %(n)s"),
        "failing": _("The server keeps failing on: %(n)s"),
        "came_meanwhile": _(
            "It reached the server before your changes did. To change it now, correct the entry."
        ),
        "go_on": _("Go on"),
        "recorded": _("Recorded"),
        "log_in": _("Log in to send them."),
        "differs": _("The server’s verdict differs."),
        "kept": _("Kept on this phone. It is sent when the network returns."),
        "kept_for_later": _("Kept on this phone. It will be sent again shortly."),
        "server_busy": _("The server is busy."),
        "server_full": _(
            "The server has no room to save, or cannot write. Tell your administrator."
        ),
        "server_down": _("The server is not working just now."),
        "no_answer_in_time": _("No answer came in time: the link is weak, or the server is busy."),
        "arrived": _("Arrived"),
        "nobody_knows": _("Nobody else knows of this yet. Phone the dispatcher now."),
        "add_photo": _("Add a photo or file"),
        "remove": _("Remove"),
        "open_entry": _("Open the entry"),
        "too_large": _("The file is too large."),
        "photo_not_kept": _("This phone could not keep the file."),
        "photo_not_sent": _("The entry has arrived, but not this file: %(name)s"),
        "next_asset": _("Find the next asset"),
    }
    return {
        "person": person.id,
        "name": person.name,
        "language": get_language(),
        "longest_side": LONGEST_SIDE,
        "words": words,
    }


def app_words() -> dict[str, str]:
    return {
        "title": _("Offline"),
        "copied": _("This copy was made at %(time)s, %(age)s."),
        "clock_moved": _("This phone’s clock was reset. Refresh the copy, or type each time."),
        "refresh": _("Refresh the copy"),
        "no_answer": _("The server did not answer."),
        "needs_network": _("That page needs the network."),
        "installed": _("This phone can open the app with no network."),
        "not_installed": _("This phone cannot yet open the app with no network. That needs HTTPS."),
        "find": _("Number or name"),
        "nothing_found": _("Nothing was found."),
        "absent": _("This asset is not in your copy."),
        "all_pages": _("All pages"),
        "queue": _("On this phone"),
        "draft": _("Draft"),
        "waiting": _("Not sent yet"),
        "was_refused": _("Refused"),
        "mend": _("Mend"),
        "send_again": _("Send again"),
        "send_now": _("Send now"),
        "discard": _("Discard"),
        "discard_sure": _("It was never recorded, and will be lost. Discard it?"),
        "discard_waiting": _(
            "Unless it has already reached the server, it will be lost. Discard it?"
        ),
        "open": _("Open"),
        "send_as_it_was": _("Send it without the changes"),
        "being_mended": _("You began to change it, so it is not sent until you save it."),
        "keeps_failing": _(
            "The server fails on this each time. It stays here and is tried again. "
            "Tell your administrator."
        ),
        "warnings": _("Warnings"),
        "no_warnings": _("No warning was in force when the copy was made."),
        "coming": _("Ordered, not yet begun"),
        "repair": _("Record the repair"),
        "measure_again": _("Measure again"),
        "measure_first": _(
            "First, inspect or measure it again after the repair. You will come back here."
        ),
        "remeasurement": _("Re-measurement"),
        "understood": _("Understood"),
        "verdicts": _("%(name)s. This phone said: %(ours)s. The server says: %(theirs)s."),
        "sign": _("Sign what has arrived"),
        "orders": _("Your orders"),
        "due": _("Deadlines"),
        "defects": _("Defects"),
        "not_ready": _("Not ready"),
        "unblocked": _("Nothing blocked it when the copy was made"),
        "record": _("Record an inspection"),
    }
