"""When a layout may be used again."""

from dataclasses import replace
from datetime import UTC

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.model import JOB
from ppneo.plan.properties import INPUTS, Input, InputType
from ppneo.plan.validation import validate
from ppneo.scheduling import layout
from tests.support.plans import house


def edited(plan, name):
    """As after `amend`, which shares every column but those that changed."""
    return replace(plan, inputs=plan.inputs | {name: plan.inputs[name].copy()})


def test_only_inputs_that_can_close_a_cycle_need_a_new_layout():
    plan = validate(parse_plan(house(), "house"), UTC)
    needing = {name for name in plan.inputs if not layout.same_shape(edited(plan, name), plan)}
    assert needing >= {"position", "sequential", "done"}
    assert not needing & {"work_hours", "spent_hours", "deadline", "priority"}
    assert not layout.same_shape(replace(plan, started=~plan.started), plan)


def test_so_does_one_that_is_newly_declared(monkeypatch):
    plan = validate(parse_plan(house(), "house"), UTC)
    plan = replace(plan, inputs=plan.inputs | {"phase": plan.position})
    assert layout.same_shape(edited(plan, "phase"), plan)
    monkeypatch.setattr(layout, "INPUTS", (*INPUTS, Input("phase", JOB, InputType.NUMBER, "", can_close_cycle=True)))
    assert layout.same_shape(plan, plan)
    assert not layout.same_shape(edited(plan, "phase"), plan)
