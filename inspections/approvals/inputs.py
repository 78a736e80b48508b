from typing import Any

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.approvals.directory import choose_first_pin
from inspections.approvals.passwords import CODE_LASTS, issue_code, reset_password, use_code
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.web.addresses import client_address
from inspections.web.inputs import Input, password_field


class ResetInput(Input):
    title, done = _("Set a new password"), _("The password is set. Log in with it.")
    password = password_field(_("New password"))

    def create(self, validated_data: dict[str, Any]) -> bool:
        reset_password(**self.target, **validated_data, now=timezone.now())
        return True


class UseCodeInput(Input):
    title, done = _("Choose your password"), ResetInput.done
    intro = _("Your administrator has given you a login and a one-time code.")

    username = serializers.CharField(label=_("Login"), max_length=150)
    code = serializers.CharField(label=_("One-time code"), max_length=40)
    password = password_field(_("New password"))

    def create(self, validated_data: dict[str, Any]) -> bool:
        address = client_address(self.context["request"])
        use_code(**validated_data, address=address, now=timezone.now())
        return True


class FirstPinInput(Input):
    title = _("Choose your PIN")
    intro = _("You sign with it. The directory’s password does not sign.")
    pin = password_field(_("New PIN"), help_text=_("A PIN has 6 to 12 digits."))
    again = password_field(_("The same PIN again"))

    def create(self, validated_data: dict[str, Any]) -> bool:
        # A slip here could be mended only by an administrator.
        if validated_data["again"] != validated_data["pin"]:
            raise InputError.at("again", gettext("The two PINs differ."))
        choose_first_pin(person=self.person, pin=validated_data["pin"], now=self.now)
        return True


class IssueCodeInput(Input):
    title, right = _("Print a one-time code"), Right.ADMINISTER
    intro = _(
        "With it they choose their own password. It is shown once, and ends any earlier code."
    )
    submit_label = _("Make the code")

    def create(self, validated_data: dict[str, Any]) -> dict[str, Any]:
        code = issue_code(person=self.target, by=self.person, now=self.now)
        return {"code": code, "expires_at": self.now + CODE_LASTS}


class CodeSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Shown this once. It is used at /login/first/.")
    expires_at = serializers.DateTimeField()
