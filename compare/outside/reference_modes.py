"""The reference's modes that outside values could stand for. Each is solved only once."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from ...fem.ring.plain_modes import plain_spectrum
from ...methods.choice import AppliedMethod, choose, plain_disc
from ...methods.pairing.pairs import both_members
from ...methods.selection import solve_modes
from ...model import DiscCase, Mode, NotApplicableError, ceilings
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.results import Label, Selection, Settings, with_rigid_modes

HEADROOM = 1.2**2  # Modes are solved up to this multiple of the highest omega^2 that is listed.
_INVENTORY = Settings(rtol=1e-4)  # enough to put the modes in order, and to tell their signs


class ReferenceModes:
    def __init__(self, method: AppliedMethod, settings: Settings) -> None:
        self.method, self.settings, self.case = method, settings, method.case
        self._lowest, self._has_all = list[Mode](), False
        self._by_label: dict[Label, list[Mode]] = {}

    def selected(self, selection: Selection | None) -> list[Mode]:
        if selection is None:
            return []
        return list(solve_modes(self.method, selection, self.settings).modes)

    def lowest(self, omega_squared: float, families: float) -> list[Mode]:
        """All modes up to past a level, with a disc's double modes twice.

        A list that is far too high would call for hundreds. So they also end after `families`
        stable modes with no nodal circle, which a list without gaps cannot pass.
        """
        most, level = self.case.kind.most_modes, max(omega_squared * HEADROOM, 0)
        is_disc = isinstance(self.case, DiscCase)
        while True:
            stable = set[object]()
            for end, mode in enumerate(self._lowest):
                is_enough = mode.omega_squared > level or (is_disc and len(stable) > families)
                if is_enough and len(stable) >= 2:
                    return self._lowest[:end]
                if mode.state == "stable" and not mode.nodal_circles:
                    stable.add(mode.label)
            if self._has_all:
                return list(self._lowest)
            count = min(max(2 * len(self._lowest) + 2, self._first_count(level, families)), most)
            self._lowest = self.selected(Selection(count=count))
            self._has_all = count == most or len(self._lowest) < count

    def _first_count(self, level: float, families: float) -> int:
        """A guess from the plain disc, which saves solving again. `lowest` checks the result."""
        if not isinstance(self.case, DiscCase):
            return int(min(families, self.case.kind.most_modes)) + 1
        ends = [m.omega_squared for m in self.plain if m.state == "stable" and not m.nodal_circles]
        level = (
            max(min(level, ends[int(min(2 * families, len(ends) - 1))]), ends[3])
            if ends[3:]
            else level
        )
        return 3 + sum(mode.omega_squared <= level for mode in self.plain)

    def by_label(self, labels: Sequence[Label]) -> list[Mode]:
        """Both members of each pair. A label that the reference does not have is left out."""
        if new := tuple(dict.fromkeys(x for x in labels if x not in self._by_label)):
            found = both_members(self.selected(Selection(new)))
            self._by_label |= {x: [mode for mode in found if mode.label == x] for x in new}
        return [mode for label in dict.fromkeys(labels) for mode in self._by_label[label]]

    @cached_property
    def plain(self) -> list[Mode]:
        """Every mode of the plain disc that can be asked for, roughly, in ascending order."""
        case = plain_disc(self.method.disc_case)
        of_harmonic, most = plain_spectrum(case, running_loads(case)), ceilings.NODAL_CIRCLES + 1
        harmonics = range(ceilings.NODAL_DIAMETERS + 1)
        modes = [mode for n in harmonics for mode in with_rigid_modes(of_harmonic(n)[:most], case)]
        return sorted(both_members(modes), key=lambda mode: mode.omega_squared)

    @cached_property
    def inventory(self) -> "ReferenceModes":
        """The quickest way to learn which modes a disc has, where their values are not judged."""
        with suppress(NotApplicableError):
            quick = ReferenceModes(choose(self.case, "fem-ring", Task.MODES), _INVENTORY)
            quick.plain = self.plain
            return quick
        return self

    def completed(self, modes: Sequence[Mode], omega_squared: float) -> list[Mode]:
        """The modes in ascending order, with every other one up to a level, buckled ones too."""
        labels = {mode.label for mode in modes}
        others = self.inventory.lowest(omega_squared / HEADROOM, float("inf"))
        every = [*modes, *(mode for mode in others if mode.label not in labels)]
        return sorted(every, key=lambda mode: mode.omega_squared)
