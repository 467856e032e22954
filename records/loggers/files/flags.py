"""Quality flags, in words or as OPC's numbers."""

import re
from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from records.loggers.files.cells import says_no_value

OPC_GOOD = range(192, 220)

_GOOD = re.compile(r"good|ok|valid|normal", re.IGNORECASE)
_BAD = re.compile(r"bad|uncertain|questionable|suspect|doubtful|error|comm|false$", re.IGNORECASE)
# FactoryTalk's letters for a communication error, a disabled tag, stale and uninitialized.
_BAD_LETTERS = {"E", "D", "S", "U"}


def is_quality_word(text: str) -> bool:
    return bool(_GOOD.match(text) or _BAD.match(text))


class FlagColumn:
    def __init__(self, name: str, has_factorytalk_letters: bool) -> None:
        self.name = name
        self._bad_letters = _BAD_LETTERS if has_factorytalk_letters else set()
        self._flags: dict[str, int] = {}
        self._indexes = array("i")

    def extend(self, cells: Sequence[str]) -> None:
        for cell in dict.fromkeys(cells):
            self._flags.setdefault(cell, len(self._flags))
        self._indexes.extend(map(self._flags.__getitem__, cells))

    def bad_rows(self) -> NDArray[np.bool_]:
        verdicts = np.array([self._is_bad(flag.strip()) for flag in self._flags], dtype=bool)
        return verdicts[np.asarray(self._indexes)]

    def unknown_codes(self) -> list[str]:
        """Without OPC's 192 among them, there is no telling whether 0 is good or bad."""
        codes = sorted(flag for flag in self._flags if flag.strip().isdecimal())
        return codes if len(codes) > 1 and not self._is_opc() else []

    def _is_opc(self) -> bool:
        return any(str(code) in self._flags for code in OPC_GOOD)

    def _is_bad(self, flag: str) -> bool:
        if flag.isdecimal():
            return self._is_opc() and int(flag[:12]) not in OPC_GOOD
        if _GOOD.match(flag) or not any(map(str.isalpha, flag)):
            return False
        return flag in self._bad_letters or bool(_BAD.match(flag)) or says_no_value(flag)
