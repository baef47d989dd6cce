"""Flags: a stable code, and a sentence that says what to do. Each subject declares its own in ``flags.py``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .text import Text, mark


@dataclass(frozen=True)
class FlagType:
    """A kind of flag. Call it with the message's values to raise one."""

    code: str
    message: str
    warning: bool  # a warning bears on a value that is given; a remark explains

    def __call__(self, **values: object) -> Flag:
        return Flag(self, values, self.warning) if values else self._plain

    @cached_property
    def _plain(self) -> Flag:
        return Flag(self, {}, self.warning)


@dataclass(frozen=True)
class Flag:
    """A flag on one result; `str` gives its translated sentence."""

    kind: FlagType
    values: Mapping[str, object] = field(compare=False)
    warning: bool
    reworded: Text | None = field(default=None, compare=False)

    @property
    def code(self) -> str:
        return self.kind.code

    def as_remark(self, sentence: Text | None = None) -> Flag:
        """The same flag, when it only explains why a value is not given."""
        return Flag(self.kind, self.values, False, sentence or self.reworded) if self.warning or sentence else self

    def __str__(self) -> str:
        return str(self.reworded or Text(self.kind.message, **self.values))


FLAGS: dict[str, FlagType] = {}


def merged(flags: Iterable[Flag]) -> tuple[Flag, ...]:
    """One flag per code, warnings first."""
    first: dict[str, Flag] = {}
    for flag in sorted(flags, key=lambda each: not each.warning):
        first.setdefault(flag.code, flag)
    return tuple(first.values())


def warning(code: str, message: str) -> FlagType:
    """Declare a flag that bears on a value."""
    return _declare(FlagType(code, message, True))


def remark(code: str, message: str) -> FlagType:
    """Declare a flag that explains a choice or a NULL."""
    return _declare(FlagType(code, message, False))


def _declare(kind: FlagType) -> FlagType:
    if FLAGS.setdefault(kind.code, kind) != kind:
        raise KeyError(f"the flag {kind.code} is declared twice")
    return kind


OUTSIDE_DEM = warning("outside_dem", mark("The outlet is off the DEM, on nodata or in the sea. Move it onto a river."))
BAD_INPUT = warning("bad_input", mark("This row could not be computed. Its error field says why."))
