"""The fields of the page, and what their values mean.

The page's state maps the name of each field that is set to its text. A design option's name is its
flag without the dashes. A switch that is on has the text "1".
"""

import re
from argparse import Action, ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from divsmith import Design, DivsmithError
from divsmith.verilog.export import module_name

from ..options import add_design_options
from . import questions

State = Mapping[str, str]

OPERAND_FIELDS = ("dividend", "divisor", "is-signed", "is-word")
_NAME_FIELD = {
    "name": "name",
    "label": "Module name",
    "help": "the name of the module (default: made from the design options)",
}


class Refusal(DivsmithError):
    """`fields` are those that the reason is about. It is empty if that is not known."""

    def __init__(self, reason: str, fields: list[str]) -> None:
        super().__init__(reason)
        self.fields = fields

    def to_json(self) -> dict[str, Any]:
        return {"reason": str(self), "fields": self.fields}


class Request(NamedTuple):
    design: Design
    options: dict[str, Any]
    """The design options as the user gave them. A preset is not expanded."""
    module: str


def form() -> dict[str, Any]:
    """All that the page needs to draw its form."""
    groups = _option_groups().items()
    return {
        "fields": [*map(_field, _actions().values()), _NAME_FIELD],
        "groups": [{"title": title, "fields": list(map(_name, each))} for title, each in groups],
        "kinds": questions.KINDS,
        "sections": [{"title": t, "fields": fields} for t, fields in questions.SECTIONS.items()],
        "examples": [{"label": name, "state": s} for name, s in questions.EXAMPLES.items()],
    }


def read_state(state: State) -> Request:
    options = dict(_option(name, text) for name, text in state.items() if _is_option(name))
    with refusing(state):
        design = Design.from_options(**options)
    with refusing(state, "name"):
        return Request(design, options, module_name(design, state.get("name")))


def state_of(options: Mapping[str, Any]) -> dict[str, str]:
    """The fields that give these design options."""
    return {
        name: "1" if action.nargs == 0 else str(options[action.dest])
        for name, action in _actions().items()
        if action.dest in options and (action.nargs != 0 or options[action.dest] == action.const)
    }


@contextmanager
def refusing(state: State, field: str | None = None) -> Iterator[None]:
    """Turn an error into a refusal of this field, or else of the fields that its message names."""
    try:
        yield
    except Refusal:
        raise
    except (DivsmithError, ArgumentTypeError) as error:
        named = [name for name in re.findall(r"--([a-z-]+)", str(error)) if name in state]
        raise Refusal(str(error), [field] if field else named) from None


def _is_option(name: str) -> bool:
    return name != "name" and name not in OPERAND_FIELDS


def _option(name: str, text: str) -> tuple[str, Any]:
    action = _actions().get(name)
    if action is None:
        raise Refusal(f"the address has {name!r}, which is not an option of divsmith", [])
    if action.nargs == 0:
        if text != "1":
            raise Refusal(f"in the address, write {name}=1 or leave it out", [name])
        return action.dest, action.const
    convert: Any = action.type or str
    try:
        return action.dest, convert(text.strip())
    except ArgumentTypeError as error:
        raise Refusal(str(error), [name]) from None
    except ValueError:
        raise Refusal(f"{text!r} is not a number", [name]) from None


@cache
def _option_groups() -> dict[str, list[Action]]:
    """The command line's own design options, so that a new one appears on the page by itself."""
    parser = ArgumentParser(add_help=False)
    add_design_options(parser)
    groups = parser._action_groups
    return {str(group.title): group._group_actions for group in groups if group._group_actions}


def _actions() -> dict[str, Action]:
    return {_name(action): action for group in _option_groups().values() for action in group}


def _name(action: Action) -> str:
    return action.option_strings[0].removeprefix("--")


def _field(action: Action) -> dict[str, Any]:
    name = _name(action)
    labels = questions.CHOICE_LABELS.get(name, {})
    return {
        "name": name,
        "label": questions.LABELS.get(name),
        "help": action.help,
        "switch": action.nargs == 0,
        "choices": [
            {"value": each, "label": labels.get(each, each)} for each in action.choices or ()
        ],
    }
