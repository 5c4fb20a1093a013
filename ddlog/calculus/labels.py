"""Labels: sets of assumptions as bit sets.

An assumption is a condition on the parent, or a case: "of a disjunction, the successor takes this atom". Each takes
a pair of bits, the upper one for its negation. Every role numbers its own, which keeps the integers short.
"""

from __future__ import annotations

from collections.abc import Iterator

from owl2dl.ddlog.calculus.theory import Theory

KEYS_IN_A_STEP = 2000


def bits_of(mask: int) -> Iterator[int]:
    """
    >>> list(bits_of(0b1010))
    [2, 8]
    """
    while mask:
        bit = mask & -mask
        yield bit
        mask ^= bit


class Labels:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._positions: dict[int, int] = {}
        """The lower bit's position: by class, and for a case by the complement of its number."""
        self._keys: list[int] = []
        self._implied: dict[int, int] = {}
        self._encoded: dict[tuple[int, ...], tuple[int, int]] = {}
        self.lower_bits = 0
        self.cases = 0
        self.weight = 1
        """How many steps one operation on labels of this length is worth."""

    def refresh(self) -> None:
        """Take account of the implications that were added to the theory."""
        self._implied.clear()
        self._encoded.clear()

    def _bit(self, key: int) -> int:
        if key not in self._positions:
            self._positions[key] = 2 * len(self._keys)
            self.lower_bits |= 1 << 2 * len(self._keys)
            self._keys.append(key)
            self.weight = 1 + len(self._keys) // KEYS_IN_A_STEP
        return 1 << self._positions[key]

    def condition(self, condition: int) -> int:
        return self._bit(condition >> 1) << (condition & 1)

    def case(self, number: int) -> int:
        bit = self._bit(~number)
        self.cases |= bit | bit << 1
        return bit

    def conditions_of(self, label: int) -> list[int]:
        positions = (bit.bit_length() - 1 for bit in bits_of(label))
        return [2 * self._keys[position >> 1] + (position & 1) for position in positions]

    def implied_by_class(self, atom: int) -> int:
        """The conditions that hold of a parent in this class."""
        if atom not in self._implied:
            theory, mask = self._theory, 0
            for sup in theory.supers(atom):
                if sup in theory.interface:
                    mask |= self._bit(sup)
                    for other in theory.disjoint.get(sup, ()):
                        mask |= self._bit(other) << 1
            self._implied[atom] = mask
        return self._implied[atom]

    def encode(self, conditions: tuple[int, ...]) -> tuple[int, int]:
        """The label of the conditions, and its closure: all that they imply."""
        if conditions not in self._encoded:
            label = closure = 0
            for condition in conditions:
                label |= self.condition(condition)
                if not condition & 1:
                    closure |= self.implied_by_class(condition >> 1)
            self._encoded[conditions] = label, closure | label
        return self._encoded[conditions]

    def denial(self, bit: int) -> int:
        """What holds if this one assumption cannot."""
        if bit & self.lower_bits:
            return bit << 1
        return bit >> 1 | self.implied_by_class(self._keys[bit.bit_length() - 1 >> 1])
