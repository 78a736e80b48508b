from inspections.defects import filters as defect_filters
from inspections.defects.models import Hold
from inspections.defects.serializers import HoldSerializer
from inspections.journal.serializers import EntrySerializer
from inspections.readiness.inputs import LiftInput
from inspections.readiness.models import Waiver
from inspections.readiness.serializers import WaiverSerializer
from inspections.web.viewsets import Readable, input_action


class Holds(Readable):
    queryset = Hold.objects.select_related("entry", "lifted_by")
    serializer_class, filterset_class = HoldSerializer, defect_filters.Holds
    lift = input_action("lift", LiftInput, EntrySerializer)


class Waivers(Readable):
    queryset = Waiver.objects.select_related("entry")
    serializer_class, filterset_fields = WaiverSerializer, ["period"]
