"""Raw settings to validated ones, with every fault named in one message."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.settings.fields import OPTION, Branding, Detection, Section, Stretch, VariableSetting

Model = TypeVar("Model", bound=BaseModel)
Given = Mapping[str, tuple[Any, str]]
_TABLES: dict[object, type[BaseModel]] = {
    "sections": Section,
    "repairs": Stretch,
    "detection": Detection,
    "reliability": VariableSetting,
    "report": Branding,
}


def validate(model: type[Model], given: Given) -> Model:
    """`given` maps each key to its value and where that came from."""
    values = {key: value for key, (value, _) in given.items()}
    if "given" in values:
        raise InputError(f"{given['given'][1]}: unknown key 'given'.")
    if "given" in model.model_fields:
        values["given"] = dict(given)
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise InputError("\n".join(_describe(fault, model, given) for fault in error.errors())) from None


def validate_options(model: type[Model], **options: Any) -> Model:
    return validate(model, {key: (value, OPTION) for key, value in options.items() if value is not None})


def _keys(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items() if name != "given"]


def _describe(fault: ErrorDetails, model: type[BaseModel], given: Given) -> str:
    path = fault["loc"]
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if not path:
        return message
    origin = given[str(path[0])][1] if path[0] in given else OPTION
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in path if part != "[key]")
    if fault["type"] == "extra_forbidden":
        hint = did_you_mean(str(path[-1]), _keys(_TABLES[path[0]] if len(path) > 1 else model))
        if not hint and isinstance(fault["input"], dict):
            hint = " Line-wide settings stand at the top of the file, above any [table]."
        elif len(path) > 1 and path[-1] in _keys(model):
            hint = " It is a line-wide setting: move it to the top of the file, above any [table]."
        return (
            f"Unknown option '{key}'.{hint}" if origin == OPTION else f"{origin}: unknown key '{key}'.{hint}"
        )
    where = "--" + key.replace("_", "-") if origin == OPTION else f"{origin}: {key}"
    return f"{where}: {'is required' if fault['type'] == 'missing' else message}"
