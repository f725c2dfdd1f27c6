"""Rule sets from TOML files: the built-in ones and the operator's own have one form."""

import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.quantities.units import parse_quantity
from pipeassess.model.responses.rules import (
    FACTS,
    KINDS,
    RULES_VERSION,
    Period,
    Reduction,
    Response,
    Rule,
    RuleSet,
    Sliding,
)
from pipeassess.model.settings.setting_types import RULE_SETS, choose
from pipeassess.readers.forms.encodings import to_utf8
from pipeassess.readers.forms.files import naming_file_errors
from pipeassess.readers.side.rule_terms import (
    Alternatives,
    Place,
    RuleFileError,
    all_of,
    fact_named,
    parse_period,
    parse_when,
    under,
)

BUILT_IN = Path(__file__).with_name("rule_sets")
_RESPONSES = tuple(response.name.lower() for response in Response)
Parsers = dict[str, Callable[[Any], Any]]


def read_rules(sources: Iterable[str | Path]) -> list[RuleSet]:
    return [_read(BUILT_IN / f"{one}.toml" if isinstance(one, str) else one) for one in sources]


def _read(path: Path) -> RuleSet:
    if not path.exists():
        hint = did_you_mean(path.name.lower().removesuffix(".toml"), RULE_SETS)
        raise InputError(
            f"--rules: '{path}' is neither a file nor a built-in set ({', '.join(RULE_SETS)}).{hint}"
        )
    with naming_file_errors(path):
        text = re.sub(r"\r\n?", "\n", to_utf8(path.read_bytes(), path.name, None)[0].decode())
    try:
        return _rule_set(tomllib.loads(text), path.stem)
    except tomllib.TOMLDecodeError as error:
        cause = str(error).replace("at end of document", f"at line {len(text.splitlines())}")
        raise InputError(
            f'{path.name} is not valid TOML: {cause}. Text and comparisons need quotes: depth = "> 50%".'
        ) from None
    except RuleFileError as error:
        key = "".join([f"{key}: " for key in error.place if isinstance(key, str)][-1:])
        raise InputError(f"{path.name}, line {_line_of(error.place, text)}: {key}{error}") from None


def _line_of(place: Place, text: str) -> int:
    """tomllib keeps no positions, so each key is sought after the one before it."""
    text, at = re.sub(r"(?m)^\s*?#.*$", lambda comment: "\n" * comment[0].count("\n"), text), 0
    for before, key in zip((None, *place), place, strict=False):
        if isinstance(key, str):
            pattern, skip = rf"(?m)(?:^|[\[{{,.])[ \t]*[\"']?{re.escape(key)}[\"']?[ \t]*[=.\]]", 0
        else:
            headed = rf"\[\s*{before}\s*\]\]"
            pattern, skip = headed if re.search(headed, text) else r"\{", key
        found = list(re.compile(pattern).finditer(text, max(at - 1, 0)))
        at = found[skip].start() if skip < len(found) else at
    return text.count("\n", 0, at) + 1


def _table(value: object, parsers: Parsers, *required: str) -> dict[str, Any]:
    """Each key's parsed value, in the order of the parsers."""
    if not isinstance(value, dict):
        raise RuleFileError(f"must be a table with the keys {', '.join(parsers)}")
    for key in value:
        if key not in parsers:
            hint = did_you_mean(key, parsers) or f" The keys here are {', '.join(parsers)}."
            raise RuleFileError(f"unknown key.{hint}", (key,))
    found = {}
    for key, parse in parsers.items():
        if key in value:
            with under(key):
                found[key] = parse(value[key])
        elif key in required:
            raise RuleFileError(f"'{key}' is missing")
    return found


def _each(value: object, parse: Callable[[Any], Any]) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise ValueError("needs one or more entries, each headed in double brackets such as [[rules]]")
    found = []
    for number, entry in enumerate(value):
        with under(number):
            found.append(parse(entry))
    return found


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("must be text in quotes")
    return " ".join(value.split())


def _number(low: float, high: float) -> Callable[[Any], float]:
    def parse(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise ValueError(f"must be a number from {low:g} to {high:g}")
        return float(value)

    return parse


def _deadline(value: object) -> Period | Sliding:
    if not isinstance(value, dict):
        return parse_period(value)
    parsers: Parsers = {"from_fpr": _number(0, 10), "fpr_per_year": _number(0.001, 10), "cap": parse_period}
    return Sliding(**_table(value, parsers, *parsers))


def _reduction(value: object) -> Reduction:
    def share(text: object) -> float:
        if not 0 < (found := parse_quantity(text, "percent")[0]) <= 1:
            raise ValueError("must be above 0% and at most 100%")
        return found

    parsers: Parsers = {"paragraph": _text, "safety_factor": _number(1, 10), "share_of_operating": share}
    found = _table(value, parsers, "paragraph", "share_of_operating")
    return Reduction(found["paragraph"], found.get("safety_factor"), found["share_of_operating"])


def _refuse_blind_dent_rule(alternatives: Alternatives) -> None:
    """A plain dent has no wall depth or failure pressure, so such a rule would pass every one in silence."""
    for conditions in alternatives:
        facts = {one.fact for one in conditions}
        only_dents = any(one.fact == "kind" and one.limit == (KINDS.index("dent"),) for one in conditions)
        if (
            only_dents
            and "stress_riser" not in facts
            and (wrong := facts & {"depth", "depth_with_tolerance", "fpr", "erf"})
        ):
            cause = f"a plain dent has no {min(wrong)}. Use dent_depth, or add stress_riser = true"
            raise RuleFileError(cause, ("when",))


def _rules(value: object, scope: dict[str, Any], terms: dict[str, Alternatives]) -> list[Rule]:
    parsers: Parsers = {
        "paragraph": _text,
        "text": _text,
        "when": lambda when: all_of(parse_when(when, terms), scope.get("when", [()])),
        "response": lambda word: Response(_RESPONSES.index(choose(word, _RESPONSES))),
        "deadline": _deadline,
        "only_if_known": lambda names: tuple(
            fact_named(str(name), {}) for name in (names if isinstance(names, list) else [names])
        ),
    }

    def parse(entry: object) -> Rule:
        found = _table(entry, parsers, "paragraph", "when", "response")
        _refuse_blind_dent_rule(found["when"])
        response, deadline = found["response"], found.get("deadline")
        if response == Response.SCHEDULED and not (deadline := deadline or scope.get("deadline")):
            raise RuleFileError('a scheduled rule needs a deadline, such as "180 days"', ("response",))
        if deadline and response > Response.SCHEDULED:
            raise RuleFileError("only an immediate or scheduled rule has one", ("deadline",))
        if response == Response.IMMEDIATE and isinstance(deadline := deadline or Period(), Sliding):
            raise RuleFileError("only that of a scheduled rule can follow the FPR", ("deadline",))
        paragraph, known = scope.get("paragraph", "") + found["paragraph"], found.get("only_if_known", ())
        return Rule(paragraph, found.get("text", ""), tuple(found["when"]), response, deadline, known)

    return _each(value, parse)


def _rule_set(values: dict[str, Any], stem: str) -> RuleSet:
    if (version := values.get("version", RULES_VERSION)) != RULES_VERSION:
        cause = f"this pipeassess reads version {RULES_VERSION}, not {version!r}. Upgrade it."
        raise RuleFileError(cause, ("version",))
    terms: dict[str, Alternatives] = {}
    scopes: list[dict[str, Any]] = []

    def define(table: object) -> None:
        if not isinstance(table, dict):
            raise ValueError("must be a table, headed [terms]")
        for name, when in table.items():
            with under(name):
                if name in FACTS:
                    raise ValueError("a condition has this name already")
                terms[name] = parse_when(when, terms)

    of_scope: Parsers = {"paragraph": _text, "when": lambda v: parse_when(v, terms), "deadline": parse_period}
    parsers: Parsers = {
        "version": int,
        **dict.fromkeys(("name", "edition", "how_sure"), _text),
        "method": lambda name: choose(name, ("rstreng", "modb31g", "b31g")),
        "discovery_within": parse_period,
        "reduction": _reduction,
        "terms": define,
        "scopes": lambda entries: scopes.extend(_each(entries, lambda one: _table(one, of_scope, "when"))),
        "rules": lambda entries: [rule for scope in scopes or [{}] for rule in _rules(entries, scope, terms)],
    }
    found = _table(values, parsers, "rules")
    return RuleSet(
        name=found.get("name", stem),
        edition=found.get("edition", "not stated"),
        how_sure=found.get("how_sure", "As written in the operator's file."),
        method=found.get("method"),
        discovery_within=found.get("discovery_within"),
        reduction=found.get("reduction"),
        rules=tuple(found["rules"]),
    )
