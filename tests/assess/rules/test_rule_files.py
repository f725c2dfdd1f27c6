import re
from pathlib import Path

import pytest

from pipeassess.model.errors import InputError
from pipeassess.model.responses.rules import FACTS
from pipeassess.readers.side.rule_files import BUILT_IN, read_rules
from tests.support import ROOT

GOOD = """version = 1
name = "Synthetic"

# The depth of a pit: depth = "> 1%"
[[rules]]
paragraph = "1"
when = { kind = "metal-loss", depth = "> 80%" }
response = "immediate"

[[rules]]
paragraph = "2"
response = "scheduled"
deadline = "60 days"
when = [
    { kind = "dent", dent_depth = "> 2%" },
    { kind = "dent", dent_depth = "> 6mm", top = true },
]
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("version = 1", "version = 2", 1, "reads version 1"),
        ("name =", "nmae =", 2, "Did you mean 'name'"),
        (', depth = "> 80%"', ', dept = "> 80%"', 7, "Did you mean 'depth'"),
        ('"> 80%"', '"> 80"', 7, "needs a unit"),
        ('"> 80%"', '"80%"', 7, "not a comparison"),
        ('"> 80%"', '"> 800%"', 7, "more than 100"),
        ('"> 80%"', "> 80%", 7, "not valid TOML"),
        ('"> 80%"', '["> 80%", "< 40%"]', 7, "no value lies within"),
        ('"> 80%"', '"> 2 * 40%"', 7, "not a unit"),
        ('"metal-loss"', '"metal-los"', 7, "Did you mean 'metal-loss'"),
        ('{ kind = "metal-loss", depth = "> 80%" }', '"depth > 80"', 7, "must hold conditions"),
        ('{ kind = "metal-loss", depth = "> 80%" }', "{}", 7, "must hold conditions"),
        ('"immediate"', '"urgent"', 8, "not one of immediate"),
        ('paragraph = "2"\n', "", 10, "'paragraph' is missing"),
        ('deadline = "60 days"\n', "", 12, "needs a deadline"),
        ('"60 days"', "60", 13, "not a whole period"),
        ('"scheduled"', '"monitored"', 13, "only an immediate or scheduled"),
        ('"60 days"', '{ from_fpr = 1.1, fpr_per_year = 0, cap = "5 years" }', 13, "must be a number"),
        ('"> 6mm"', '"> 6psi"', 16, "not a unit"),
        ("top = true", 'top = "yes"', 16, "true or false"),
        ("top = true },\n]", "top = true },", 16, "not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_line(save, old, new, line, cause):
    assert old in GOOD
    with pytest.raises(InputError, match=rf"^own.toml.*line {line}\b") as error:
        read_rules([save(GOOD.replace(old, new), "own.toml")])
    assert cause in str(error.value)


def test_a_file_with_no_rules_is_refused(save):
    with pytest.raises(InputError, match="'rules' is missing"):
        read_rules([save('name = "Empty"', "own.toml")])


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean '49cfr195'"):
        read_rules([Path("49cfr-195")])


def test_a_built_in_set_is_an_ordinary_file(save):
    copy = save((BUILT_IN / "49cfr192.toml").read_text().replace("\n", "\r\n"), "own.toml", "utf-8-sig")
    assert read_rules([copy]) == read_rules(["49cfr192"])


def test_the_manual_names_every_condition():
    named = re.findall(
        r"`(\w+)`", (ROOT / "docs" / "rule-files.md").read_text("utf-8").split("| Condition")[1]
    )
    assert set(FACTS) <= set(named)
