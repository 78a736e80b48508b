from inspections.defects import filters as defect_filters
from inspections.defects.inputs import SeenAgainInput
from inspections.defects.models import Defect
from inspections.defects.serializers import DefectSerializer
from inspections.journal.serializers import EntrySerializer
from inspections.repairs.inputs import ExtensionInput, RepairInput, VoidInput
from inspections.web.viewsets import Readable, input_action


class Defects(Readable):
    queryset = Defect.objects.select_related("entry", "closed_by", "asset")
    serializer_class, filterset_class = DefectSerializer, defect_filters.Defects
    repair = input_action("repair", RepairInput, EntrySerializer)
    void = input_action("void", VoidInput, EntrySerializer)
    extend = input_action("extend", ExtensionInput, EntrySerializer)
    seen_again = input_action("seen_again", SeenAgainInput, EntrySerializer)
