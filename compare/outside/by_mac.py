"""Which of the reference's modes a shape can be, by the modal assurance criterion."""

from collections.abc import Sequence

import numpy as np

from ...methods.pairing.pairs import Candidates, is_within
from ...model import Mode
from ...model.schema import Array
from .sampling import Space, basis_of, mac_with

SAME_SHAPE = 0.8  # the MAC below which modal testing takes two shapes for different modes
_LEAST_MAC = 0.25  # Of four modes that mix evenly, each still has this.
_AS_ALIKE = 0.1  # MACs within this of the best do not tell their modes apart; it covers noise.
_MIXING = 0.02  # of the frequency: any solver may give modes this close in any mixture


def mac_matrix(shapes: Array, spaces: Sequence[Space]) -> Array:
    """The MAC of each shape (rows) with each space (columns)."""
    macs = np.transpose([mac_with(space.basis, shapes) for space in spaces])
    return macs.reshape(shapes.shape[1], len(spaces))


class Likeness:
    """How like each of a file's shapes is to each of the reference's modes."""

    def __init__(self, shapes: Array, spaces: Sequence[Space], is_mesh: bool) -> None:
        self.shapes, self.spaces, self.is_mesh = shapes, spaces, is_mesh
        self.macs = mac_matrix(shapes, spaces)
        members = [
            (mode, s, j) for s, own in enumerate(spaces) for j, mode in enumerate(own.members)
        ]
        members.sort(key=lambda member: member[0].omega_squared)
        self.modes: list[Mode] = [mode for mode, _, _ in members]
        self._places = [(s, j) for _, s, j in members]
        self._indices = {place: k for k, place in enumerate(self._places)}

    def space_of(self, k: int) -> Space:
        return self.spaces[self._places[k][0]]

    def candidates(self, i: int, label: object = None) -> Candidates:
        """The modes that shape i is most like. One that is like none takes those of its `label`."""
        macs, alike = self.macs[i], list[int]()
        best = macs.max(initial=0.0)
        if best < SAME_SHAPE:
            alike += [s for s, space in enumerate(self.spaces) if space.mode.label == label]
        for s in map(int, np.flatnonzero(macs >= _LEAST_MAC)):
            mixes = is_within(self.spaces[s].mode, self.spaces[int(macs.argmax())].mode, _MIXING)
            if s not in alike and (mixes or macs[s] >= best - _AS_ALIKE):
                alike.append(s)
        return tuple(sorted(self._indices[s, j] for s in alike for j in self._members(i, s)))

    def aliases(self, i: int) -> Candidates:
        """Every mode that the file's points cannot tell from shape i."""
        least = max(self.macs[i].max(initial=0.0) - _AS_ALIKE, SAME_SHAPE)
        return tuple(k for k, (s, _) in enumerate(self._places) if self.macs[i, s] >= least)

    def _members(self, i: int, s: int) -> list[int]:
        """A mesh's shape tells the members of a widely split pair apart."""
        macs = self._member_macs(i, s)
        if macs is not None and macs.max() > SAME_SHAPE:
            return [int(macs.argmax())]
        return list(range(len(self.spaces[s].members)))

    def _member_macs(self, i: int, s: int) -> Array | None:
        members, vectors = self.spaces[s].members, self.spaces[s].vectors
        if not (self.is_mesh and len(members) == vectors.shape[1] == 2):
            return None
        if is_within(members[0], members[1], _MIXING):
            return None
        return np.abs(self.shapes[:, i] @ (vectors / np.linalg.norm(vectors, axis=0))) ** 2

    def mac(self, i: int, k: int) -> float:
        """The MAC of shape i with mode k. Modes of nearly one frequency count as one space."""
        s, member = self._places[k]
        members = self._member_macs(i, s)
        if members is not None and members[member] > SAME_SHAPE:
            return min(float(members[member]), 1.0)
        own = float(self.macs[i, s])
        if not _LEAST_MAC <= own < 1 - _AS_ALIKE:
            return own
        near = [x for x in self.spaces if is_within(x.mode, self.spaces[s].mode, _MIXING)]
        together = basis_of(np.hstack([space.basis for space in near]))
        return max(own, float(mac_with(together, self.shapes[:, [i]])[0]))
