from collections.abc import Sequence

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.printouts.api import PrintoutSerializer
from inspections.register.access import Access
from inspections.web.viewsets import Readable, View, input_action
from inspections.work_orders import filters, inputs
from inspections.work_orders.campaigns import CAMPAIGNS
from inspections.work_orders.crews import CREWS
from inspections.work_orders.labels import ORDERS, OrderRow, order_rows
from inspections.work_orders.models import Capacity, WorkOrder
from inspections.work_orders.serializers import (
    CampaignSerializer,
    CapacitySerializer,
    CrewSerializer,
    WorkOrderSerializer,
)


def _described(orders: Sequence[WorkOrder], access: Access) -> list[OrderRow]:
    rows = order_rows(orders, access)
    prefetch_related_objects(list(orders), "campaign", "closed_by")
    prefetch_related_objects([item for row in rows for item in row.items], "done_by")
    return rows


class WorkOrders(Readable):
    """No request closes an order: the signed record of its work does."""

    queryset, serializer_class, filterset_class = ORDERS, WorkOrderSerializer, filters.Orders
    shown, lookup_field = staticmethod(_described), "uuid"

    print = input_action("print", inputs.OrdersPrintInput, PrintoutSerializer, detail=False)

    def _one(self, order: WorkOrder, status: int = 200) -> Response:
        return Response(self.get_serializer(ORDERS.get(id=order.id)).data, status=status)

    @extend_schema(request=inputs.WorkOrderInput, responses={201: WorkOrderSerializer})
    def create(self, request: Request) -> Response:
        """Give an `asset` with a `procedure`; or a `defect`; or what it `answers`."""
        return self._one(self.carry_out(inputs.WorkOrderInput), status=201)

    @extend_schema(request=inputs.OrderChangeInput, responses=WorkOrderSerializer)
    def partial_update(self, request: Request, uuid: str) -> Response:
        """Move it, or hand it out."""
        return self._one(self.carry_out(inputs.OrderChangeInput, self.get_object()))

    @extend_schema(
        request=inputs.OrdersChangeInput, responses=WorkOrderSerializer(many=True), filters=False
    )
    @action(["post"], detail=False, pagination_class=None)
    def change(self, request: Request) -> Response:
        """The same change to many, all or nothing."""
        changed = ORDERS.filter(id__in=[o.id for o in self.carry_out(inputs.OrdersChangeInput)])
        return Response(self.get_serializer(changed.order_by("id"), many=True).data)

    @extend_schema(request=inputs.OrderCancelInput, responses=WorkOrderSerializer)
    @action(["post"], detail=True)
    def cancel(self, request: Request, uuid: str) -> Response:
        return self._one(self.carry_out(inputs.OrderCancelInput, self.get_object()))


class Campaigns(Readable):
    queryset, serializer_class, lookup_field = CAMPAIGNS, CampaignSerializer, "uuid"

    @extend_schema(request=inputs.CampaignInput, responses={201: CampaignSerializer})
    def create(self, request: Request) -> Response:
        campaign = CAMPAIGNS.get(id=self.carry_out(inputs.CampaignInput).id)
        return Response(CampaignSerializer(campaign).data, status=201)


class Crews(Readable):
    queryset, serializer_class = CREWS, CrewSerializer

    @extend_schema(request=inputs.CrewInput, responses={201: CrewSerializer})
    def create(self, request: Request) -> Response:
        return Response(CrewSerializer(self.carry_out(inputs.CrewInput)).data, status=201)

    change = input_action("change", inputs.CrewInput, CrewSerializer)


class Capacities(View):
    queryset, pagination_class = Capacity.objects.order_by("unit"), None

    @extend_schema(responses=CapacitySerializer(many=True), filters=False)
    def list(self, request: Request) -> Response:
        return Response(CapacitySerializer(self.get_queryset(), many=True).data)

    @extend_schema(request=inputs.CapacityInput, responses={201: CapacitySerializer})
    def create(self, request: Request) -> Response:
        """Replaces the unit's figures."""
        return Response(CapacitySerializer(self.carry_out(inputs.CapacityInput)).data, status=201)
