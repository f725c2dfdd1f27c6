"""Whether a table holds one run of one line."""

import datetime as dt
import re
from contextlib import suppress

import numpy as np

from pipeassess.model.arrays import distinct, highest_by, lowest_by
from pipeassess.model.checks import Check
from pipeassess.model.text import first_few
from pipeassess.readers.columns.sheets import LONGEST_RUN
from pipeassess.readers.columns.title import parse_date
from pipeassess.readers.listing.sheets.rows import Rows


def _day(text: str) -> dt.date | None:
    with suppress(ValueError):
        return parse_date(text)
    return None


def _are_one_campaign(texts: list[str]) -> bool:
    days = [day for day in map(_day, texts) if day]
    if len(days) == len(texts):
        return max(days) - min(days) <= LONGEST_RUN
    years = {year for text in texts for year in re.findall(r"\b(?:19|20)\d\d\b", text)}
    return len(years) == 1 and all(re.search(r"\d[-/.]\d+[-/.]\d", text) for text in texts)


def check_one_run(rows: Rows, headers: dict[str, str]) -> Check:
    """Several values matter only where their metal loss shares a stretch of distance."""
    fields = [name for name in ("run", "line") if rows.has(name)]
    used = np.flatnonzero(rows.is_metal_loss & ~np.isnan(rows["distance_m"])) if fields else np.zeros(0, int)
    for name in fields:
        texts, codes = distinct(rows.text(name).take(used))
        at = np.where(np.array([bool(text) for text in texts], bool)[codes], rows["distance_m"][used], np.nan)
        first, last = lowest_by(codes, at, len(texts)), highest_by(codes, at, len(texts))
        order = np.argsort(first)
        # Two sightings of one pit differ by the odometer's drift.
        overlap = (first[order][1:] < np.maximum.accumulate(last[order])[:-1] + (name == "run")).any()
        values = sorted(filter(None, texts))
        if overlap and not (name == "run" and _are_one_campaign(values)):
            return Check(
                "one_run",
                "failed",
                f"Column '{headers[name]}' has several values ({first_few(values)}) over the same distances, "
                f"so several {name}s would be assessed as one.",
                f"Keep one {name} in the file. If it is one, give --ignore one_run.",
            )
    if not fields:
        return Check("one_run", "not_possible", "No column names the run or the line.")
    return Check("one_run", "passed", "The rows are of one run of one line.")


def listed_date(rows: Rows) -> dt.date | None:
    """The first day of the run, where a column gives its dates."""
    texts = [text for text in distinct(rows.text("run"))[0][:100] if text] if rows.has("run") else []
    days = [day for day in map(_day, texts) if day]
    return min(days) if days and len(days) == len(texts) and _are_one_campaign(texts) else None
