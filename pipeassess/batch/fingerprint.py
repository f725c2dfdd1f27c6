"""One digest of everything that decides a listing's results."""

import datetime as dt
import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pipeassess._version import __version__
from pipeassess.model.settings.fields import DELIVERY_KEYS, Settings
from pipeassess.readers.side.settings_file import PATH_KEYS

# Files count by their content, wherever they lie.
_LEFT_OUT = (*DELIVERY_KEYS, *PATH_KEYS, "pipeline", "rules")


def fingerprint_of(
    options: dict[str, Any], settings: Settings, files: dict[str, Path], hash_of: Callable[[Path], str]
) -> str:
    templates = sorted(settings.template.rglob("*")) if settings.template else []
    content = {
        "version": __version__,
        "options": {key: value for key, value in options.items() if key not in _LEFT_OUT},
        "rule sets": [source for source in settings.rules if isinstance(source, str)],
        # `today` is another date each night, though no option or file changes.
        "dates": [str(settings.as_of), str(settings.discovery_date)],
        "decisions expire against": str(settings.as_of or dt.date.today()) if settings.decisions else None,
        "files": [
            (role, file.name, hash_of(file))
            for role, file in [*files.items(), *(("template", file) for file in templates if file.is_file())]
        ],
    }
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
