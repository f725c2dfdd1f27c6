"""What a reader of the results must be told."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def assume_defaults(self, defaults: list[str]) -> None:
        if defaults:
            self.assumptions.insert(0, f"Defaults: {'; '.join(defaults)}.")

    def warn(self, text: str, *, urgent: bool = False) -> None:
        if text not in self.warnings:
            self.warnings.insert(0 if urgent else len(self.warnings), text)

    def include(self, other: "Notes", prefix: str = "") -> None:
        for text in other.assumptions:
            self.assume(prefix + text)
        for text in other.warnings:
            self.warn(prefix + text)
