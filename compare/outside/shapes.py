"""Judging the modes of a file that has their shapes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...fem.ring.plain_modes import plain_spectrum
from ...methods.choice import plain_disc, with_diameters
from ...methods.selection import solve_modes
from ...model import DiscCase, FrequencyFile, InputError, Measurement, Mode, ceilings
from ...model.errors import require
from ...model.harmonics import running_loads
from ...model.measurements import as_mode
from ...model.messages import Note
from ...model.results import Selection, disc_label, with_rigid_modes
from ...model.schema import Array
from ...resultfiles.shapes.formats import read_modes
from ...resultfiles.shapes.placement import PlacedModes, Placement, placed
from .by_mac import SAME_SHAPE, Choice, chosen, mac_matrix, members
from .findings import aliasing, placement_notes, set_aside_notes
from .listed_modes import HEADROOM, buckled_modes, members_by_label
from .lists import Matched, Matcher
from .motions import SetAside, sorted_out
from .sampling import Sampler, Space

BY_SHAPE = "by their shapes: each with the reference's mode, or pair, of the highest MAC"
_UNLIKE = f"A shape whose MAC is under {SAME_SHAPE} is not the reference's, and cannot pass."
_FEWEST_POINTS = 6  # Fewer are fitted by a double mode's two shapes almost whatever they are.


@dataclass(frozen=True, eq=False)
class ShapeFile:
    """A file's modes in the disc's axes, sorted into those that bend it and the others."""

    name: str
    modes: PlacedModes
    bending: list[int]
    aside: tuple[SetAside, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class ComparedShapes:
    """What a file's shapes showed. Its bending modes are known by their `numbers` in it, from 1."""

    placement: Placement
    set_aside: tuple[SetAside, ...]
    numbers: tuple[int, ...]
    subjects: tuple[str, ...]  # of the reference's modes
    mac: Array = field(repr=False)  # numbers x subjects
    points: Array = field(repr=False)  # x + iy, in m
    is_sparse: bool = False
    # By number: the deflections at the points, and the reference's that are most like them.
    deflections: dict[int, tuple[Array, Array]] = field(default_factory=dict, repr=False)


def read_shapes(file: FrequencyFile, case: DiscCase) -> ShapeFile:
    name = Path(file.path).name
    try:
        require(
            case.kind.by_harmonic, "", "has shapes, which are read only for a disc; give a list"
        )
        raw, case = read_modes(file), with_diameters(case)
        modes = placed(raw, case)
        bending, aside = sorted_out(modes, case)
        kinds = " or ".join(dict.fromkeys(mode.kind for mode in aside))
        require(bending, "", f"has no bending mode: all are {kinds}; solve for more modes")
    except InputError as error:
        raise error.in_file(file.path) from None
    notes = (
        f"Read {len(raw.hertz)} modes at {len(raw.points)} nodes from {name}: {raw.source}.",
        *raw.notes,
        *placement_notes(modes, raw.metres, case),
        *set_aside_notes(aside),
    )
    return ShapeFile(name=name, modes=modes, bending=bending, aside=aside, notes=notes)


class ShapeMatcher(Matcher):
    """Labels a file's modes by the plain disc's, then pairs them with the reference's."""

    def match_shapes(self, file: ShapeFile) -> tuple[Matched, ComparedShapes]:
        sampler = Sampler(with_diameters(self.case), file.modes, file.bending)
        hertz = file.modes.hertz[file.bending]
        values = [as_mode(Measurement(abs(f), buckled=f < 0)) for f in hertz]
        plain = sampler.spaces(self._plain_modes(with_rigid=not file.modes.is_sparse))
        own = self._by_plain_disc(values, sampler, plain, file.modes.is_sparse)
        labels = [disc_label(choice.space.mode) if choice else None for choice in own]
        values = [
            replace(value, nodal_diameters=label[0], nodal_circles=label[1]) if label else value
            for value, label in zip(values, labels)
        ]
        spaces, choices = self._by_reference(values, sampler, plain, own)
        matched = Matched(BY_SHAPE, [mode for space in spaces for mode in space.members])
        matched.values = values
        self._pair(matched, file, sampler, choices)
        self._judge_sampling(matched, file, sampler, own)
        self._miss_buckled(buckled_modes(self.reference, self.settings), matched)
        self.named = [mode for mode in self.named if not mode.rigid]
        self._account_for_named(matched)
        return matched, _compared(file, sampler, spaces, choices)

    def _fits(self, value: Mode, mode: Mode) -> bool:
        return self._verdict(value, mode) != "fail"

    def _plain_modes(self, with_rigid: bool) -> Iterator[Mode]:
        """Every mode that can be asked for, roughly. Few points take others for the rigid ones."""
        case = plain_disc(self.case)
        of_harmonic = plain_spectrum(case, running_loads(case))
        for n in range(ceilings.NODAL_DIAMETERS + 1):
            for mode in with_rigid_modes(of_harmonic(n)[: ceilings.NODAL_CIRCLES + 1], case):
                yield from [mode] * (1 + bool(n)) * (with_rigid or not mode.rigid)

    def _by_plain_disc(
        self, values: list[Mode], sampler: Sampler, plain: list[Space], is_sparse: bool
    ) -> list[Choice | None]:
        """A mesh's mode is known by its largest harmonic and its changes of sign, so it keeps its
        label even if other edges have made its shape unlike ours."""
        shapes, known = sampler.shapes, list[object]()
        if not is_sparse:
            orders = [space.mode.nodal_diameters or 0 for space in plain]
            for shape, macs in zip(shapes.T, mac_matrix(shapes, plain)):
                shares = np.bincount(orders, macs)
                n = int(np.argmax(shares > 0.9 * shares.max()))  # The others are its aliases.
                known.append((n, sampler.nodal_circles(shape, n)) if shares[n] > 0.5 else None)
        return chosen(values, shapes, plain, self._fits, known)

    def _by_reference(
        self, values: list[Mode], sampler: Sampler, plain: list[Space], own: list[Choice | None]
    ) -> tuple[list[Space], list[Choice | None]]:
        found = [choice.space.mode for choice in own if choice]
        known = [value.label for value in values]
        if not found:
            return [], own
        if self.case.is_plain or self.reference.method.is_users:
            modes = members_by_label(self.reference, self.settings, list(map(disc_label, found)))
            rough = {space.mode.label: space.mode.shape for space in plain}
            modes = [replace(mode, shape=mode.shape or rough[mode.label]) for mode in modes]
        else:
            modes = self._lowest_of_blade(max(mode.omega_squared for mode in found), plain)
        spaces = sampler.spaces(modes)
        return spaces, chosen(values, sampler.shapes, spaces, self._fits, known)

    def _lowest_of_blade(self, highest: float, plain: list[Space]) -> list[Mode]:
        """All up to past a plain disc's omega^2, which cut-outs raise by less than the headroom."""
        level, most = max(highest, 0) * HEADROOM, ceilings.MODE_COUNT
        count = 4 + sum(len(space.members) for space in plain if space.mode.omega_squared <= level)
        while True:
            selection = Selection(count=min(count, most))
            modes = solve_modes(self.reference, selection, self.settings).modes
            if modes[-1].omega_squared > level or count >= most:
                # The highest pair may have been cut in two.
                return [mode for mode in modes if mode.label != modes[-1].label]
            count += 2 + count // 2

    def _pair(
        self, matched: Matched, file: ShapeFile, sampler: Sampler, choices: list[Choice | None]
    ) -> None:
        values, shapes, by_shape = matched.values, sampler.shapes, not file.modes.is_sparse
        for i, (value, choice) in enumerate(zip(values, choices)):
            if choice is None:
                is_judged = value.omega_squared <= self.top * (1 + self.tolerance) ** 2
                (matched.spare if is_judged else matched.aside).append(value)
                continue
            same = [k for k, other in enumerate(choices) if other and other.space is choice.space]
            options = members(choice.space, [values[k] for k in same], shapes[:, same], by_shape)
            mode, mac = options[same.index(i)]
            if not self._is_asked(mode):
                matched.aside.append(value)
                continue
            matched.pairs.append((value, mode))
            matched.details.append({"mac": mac or choice.mac, "file_mode": file.bending[i] + 1})
            # With an unlike shape, only a label that the two share makes a wrong frequency sure.
            is_surely_wrong = value.label == mode.label and not self._fits(value, mode)
            if choice.mac < SAME_SHAPE:
                matched.doubts.append(_UNLIKE)
                matched.disputed += [(value, mode)] * (not is_surely_wrong)

    def _judge_sampling(
        self, matched: Matched, file: ShapeFile, sampler: Sampler, own: list[Choice | None]
    ) -> None:
        modes, points = file.modes, len(file.modes.points)
        matched.doubts += modes.doubts
        matched.doubts += [
            f"{points} points are too few to tell shapes apart, so this cannot pass."
        ] * (points < _FEWEST_POINTS)
        if sampler.turn or sampler.is_mirrored:
            matched.notes.append(
                f"By its shapes, the file's blade lies {'face down and ' * sampler.is_mirrored}"
                f"turned by {np.degrees(sampler.turn):.1f} deg from the case's."
            )
        matched.notes += aliasing(file.bending, own, modes)
        guessed = [v for v, choice in zip(matched.values, own) if choice and choice.by_frequency]
        for pair in (pair for pair in matched.pairs if any(pair[0] is v for v in guessed)):
            matched.disputed.append(pair)
            matched.doubts.append(
                f"At these points {pair[1].subject} looks like a lower mode that the file lacks. "
                "Only its frequency tells them apart, so it cannot pass."
            )


def _compared(
    file: ShapeFile, sampler: Sampler, spaces: list[Space], choices: list[Choice | None]
) -> ComparedShapes:
    shapes, deflections = sampler.shapes, {}
    unweighted = np.where(sampler.root_mass, sampler.root_mass, np.nan)
    for place, shape, choice in zip(file.bending, shapes.T, choices):
        if choice:
            # A test's complex shape is turned in phase to be as real as it can.
            real = (shape * np.exp(-0.5j * np.angle(np.sum(shape**2) + 0j))).real
            ours = choice.space.basis @ (choice.space.basis.T @ real)
            deflections[place + 1] = real / unweighted, ours / unweighted
    return ComparedShapes(
        placement=file.modes.placement,
        set_aside=file.aside,
        numbers=tuple(place + 1 for place in file.bending),
        subjects=tuple(space.mode.subject for space in spaces),
        mac=mac_matrix(shapes, spaces).reshape(len(file.bending), -1),
        points=file.modes.points,
        is_sparse=file.modes.is_sparse,
        deflections=deflections,
    )
