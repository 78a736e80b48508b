"""Shorthand for confirming and replacing figures."""

from inspections.rule_changes.figures import Decision, propose_figures
from inspections.rules import loading

TWIST = "procedures/track.geometry/checks/twist_speed"


DIAMETER = "procedures/wheelset.measurement/checks/diameter"


def propose(world, key, values=None):
    figures = [Decision(key, values or {})]
    return world.do(propose_figures, world.admin, figures=figures, reason="Order 2")


def settle(world, key, values=None):
    return world.sign(propose(world, key, values), world.chief)


def rule(world, key):
    return loading.rule_at(world.metro.rulebook.data, key)
