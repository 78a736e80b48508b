from collections.abc import Iterator

from inspections.acts.issuing import hashed_form
from inspections.acts.models import Act, ActFile, Owed
from inspections.acts.rendering import stored_pdf
from inspections.hashing import canonical, sha256
from inspections.journal.models import Event
from inspections.journal.verifying import Report


def is_genuine(act: Act) -> bool:
    """Whether the act still is what its journal's chain says was issued."""
    event = Event.objects.filter(kind="act", row_id=act.id).first()
    if event is None or sha256(event.text) != event.hash:
        return False
    return canonical(hashed_form(act)) in event.text


def verify_act_files() -> Iterator[Report]:
    files = ActFile.objects.select_related("act").defer("act__content").order_by("act__number")
    for file in files.iterator():
        if stored_pdf(file) is None:
            yield Report(f"act {file.act.number}", problem=f"{file.name} is missing or was altered")
    for act in (
        Act.objects.filter(file=None).exclude(id__in=Owed.objects.values("act")).only("number")
    ):
        yield Report(f"act {act.number}", problem="its PDF is neither stored nor owed")
