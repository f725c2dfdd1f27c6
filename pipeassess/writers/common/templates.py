"""Report templates: the user's folder first, then the built-in ones."""

import base64
import re
import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError
from pipeassess.model.folders import readable
from pipeassess.model.text import CONTROL_CHARACTERS

_BUILT_IN = Path(str(files("pipeassess"))) / "report_templates"
_LOGO_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".svg": "image/svg+xml",
    ".gif": "image/gif",
}
_LARGEST_LOGO = 1_000_000
_SCRIPT = re.compile(r"(<script\b.*?</script>)", re.DOTALL)
_UNPRINTABLE = re.compile(f"{CONTROL_CHARACTERS}(?<![\t\n\r])")
# From Okabe and Ito's palette for colour-blind readers; each status has its own marker too.
STATUS_COLOURS = {
    "immediate": "#A01A00", "repair": "#E69F00", "scheduled": "#0072B2",
    "review": "#CC79A7", "ok": "#A6ADB4", "repaired": "#009E73",
}  # fmt: skip
STATUS_TINTS = {
    "immediate": "#F4B6A6", "repair": "#FBE3AE", "scheduled": "#C5E1F2",
    "review": "#F1D7E6", "ok": "#EEF0F2", "repaired": "#C9EBDF",
}  # fmt: skip


def _folders(own: Path | None) -> list[Path]:
    if own and not own.is_dir():
        raise InputError(f"--template: {own} is not a folder.")
    return [own, _BUILT_IN] if own else [_BUILT_IN]


@cache
def _environment(own: Path | None) -> Any:
    from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader, StrictUndefined

    loader = ChoiceLoader(
        [FileSystemLoader(_folders(own)), PrefixLoader({"builtin": FileSystemLoader(_BUILT_IN)})]
    )
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"colours": STATUS_COLOURS, "tints": STATUS_TINTS}
    return environment


def _without_controls(page: str) -> str:
    """Scripts stay as they are: a library may need such characters, and data reaches them escaped."""
    parts = _SCRIPT.split(page)
    parts[::2] = [_UNPRINTABLE.sub(" ", readable(part)) for part in parts[::2]]
    return "".join(parts)


def render(name: str, own: Path | None, **context: Any) -> bytes:
    from jinja2 import TemplateError

    try:
        return _without_controls(_environment(own).get_template(name).render(context)).encode(
            errors="replace"
        )
    except (TemplateError, RecursionError, UnicodeError) as error:
        if own is None:
            raise
        line = f", line {error.lineno}" if hasattr(error, "lineno") else ""
        raise InputError(f"--template: {getattr(error, 'name', None) or name}{line}: {error}") from None


def template_data(name: str, own: Path | None) -> dict[str, Any]:
    """A TOML template; the user's copy overrides it key by key."""
    data: dict[str, Any] = {}
    for path in (folder / name for folder in reversed(_folders(own))):
        try:
            data |= tomllib.loads(path.read_text("utf-8-sig")) if path.exists() else {}
        except ValueError as error:
            raise InputError(f"--template: {path.name}: {error}") from None
    return data


def logo_address(path: Path | None) -> str | None:
    if path is None:
        return None
    if path.suffix.lower() not in _LOGO_TYPES or path.stat().st_size > _LARGEST_LOGO:
        raise InputError(f"[report] logo: {path.name} must be a PNG, JPEG, GIF or SVG of at most 1 MB.")
    return f"data:{_LOGO_TYPES[path.suffix.lower()]};base64,{base64.b64encode(path.read_bytes()).decode()}"
