"""Judging the modes of a file that has their shapes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...methods.choice import with_diameters
from ...methods.pairing.pairs import Candidates, Pairing, pair
from ...model import Mode
from ...model.messages import Message
from ...model.results import Label, disc_label
from ...model.schema import Array
from ...resultfiles.shapes.placement import Placement
from ..accounting.record import Entry, Fate
from ..accounting.rules import Doubles, Paired, Terms, account
from ..verdicts import ModeRow
from . import sectors
from .by_mac import SAME_SHAPE, Likeness
from .judgement import Judgement, doubts, mode_at, other_parts
from .motions import Motion, SetAside
from .reference_modes import ReferenceModes
from .sampling import Sampler
from .shape_file import ShapeFile, rim_thickness

_FEWEST_POINTS = 6  # Fewer are fitted by a double mode's two shapes almost whatever they are.
# An alias whose omega^2 is past this multiple of the highest mode's would not have been measured.
_IN_RANGE = 2.0**2
_OTHER_THICKNESS = 0.1  # relative; far more than rounding or a faceted taper gives
_COPY = 0.99  # the MAC between two of a mesh's own modes above which they are one
_MORE_DIAMETERS = 2  # than a mesh's largest harmonic; cut-outs mix a mode with its neighbours
_OTHER_MOTIONS = {
    Motion.RIGID: (Fate.EXCLUDED, Message.note("record.rigid_shape")),
    Motion.IN_PLANE: (Fate.EXCLUDED, Message.note("record.in_plane")),
    Motion.NOT_OF_DISC: (Fate.EXCLUDED, Message.note("record.not_of_disc")),
    Motion.UNHELD: (Fate.UNEXPLAINED, Message.note("record.unheld")),
}


@dataclass(frozen=True, eq=False)
class ComparedShapes:
    """What a file's shapes showed. Its bending modes are known by their `numbers` in the file."""

    placement: Placement
    set_aside: tuple[SetAside, ...]
    numbers: tuple[int, ...]
    subjects: tuple[str, ...]  # of the reference's modes
    mac: Array = field(repr=False)  # numbers x subjects
    points: Array = field(repr=False)  # x + iy, in m
    is_sparse: bool = False
    # By number: the deflections at the points, and the reference's that are most like them.
    deflections: dict[int, tuple[Array, Array]] = field(default_factory=dict, repr=False)


def judge_shapes(
    file: ShapeFile, reference: ReferenceModes, terms: Terms
) -> tuple[Judgement, ComparedShapes]:
    """Label the file's modes by the plain disc's, and then pair them with the reference's."""
    judge = _ShapeJudge(file, reference, terms)
    record, alternative = account(judge.paired(), terms)
    for other in file.others:
        fate, reason = _OTHER_MOTIONS[other.kind]
        value = mode_at(other.frequency_hz)
        record.append(
            Entry(source=file.name, fate=fate, reason=reason, value=value, number=other.mode)
        )
    record += [*doubts(file.name, list(judge.doubts())), *other_parts(file.name, file.origin)]
    values = judge.values
    if judge.is_mesh or any(entry.row and entry.reason for entry in record):
        # Other edges change the nodal circles beyond recognition, but not their order.
        values = [replace(value, nodal_circles=None) for value in values]
    judgement = Judgement(
        how=Message.note("outside.paired_by_shape"),
        record=record,
        alternative=alternative,
        references=[judge.likeness.modes[k] for k in judge.solved],
        values=values,
        notes=list(judge.notes()),
    )
    return judgement, judge.compared()


class _ShapeJudge:
    def __init__(self, file: ShapeFile, reference: ReferenceModes, terms: Terms) -> None:
        self.file, self.reference, self.terms = file, reference, terms
        self.case, self.is_mesh = (
            with_diameters(reference.method.disc_case),
            not file.modes.is_sparse,
        )
        self.sampler = Sampler(self.case, file.modes, file.bending)
        self.numbers = [file.numbers[i] for i in file.bending]
        self.indices = [file.harmonic_indices[i] for i in file.bending if file.harmonic_indices]
        self.values = [mode_at(hertz) for hertz in file.modes.hertz[file.bending]]
        self.plain = self._likeness([mode for mode in reference.plain if not mode.rigid])
        self.values = self._labelled()
        self.likeness, self.solved = self._with_reference()
        self.pairing = self._pairing(
            self.likeness, [value.label for value in self.values], self.solved
        )

    def _likeness(self, modes: Sequence[Mode]) -> Likeness:
        spaces = self.sampler.spaces(modes)  # This may turn the sampler, so it comes first.
        return Likeness(self.sampler.shapes, spaces, self.is_mesh)

    def _pairing(
        self, likeness: Likeness, labels: Sequence[object], among: Collection[int] | None = None
    ) -> Pairing:
        candidates = [
            tuple(k for k in likeness.candidates(i, label) if among is None or k in among)
            for i, label in enumerate(labels)
        ]
        return pair(self.values, likeness.modes, candidates, grading=self.terms)

    def _labelled(self) -> list[Mode]:
        """The values with the labels of the plain disc's modes that they are like."""
        labels = [self._counted_label(i) for i in range(len(self.values))]
        among = None
        if all(labels):  # A far higher n may look the same at the nodes, but no mesh computes it.
            most = max(label[0] for label in labels if label) + _MORE_DIAMETERS
            among = {k for k, mode in enumerate(self.plain.modes) if disc_label(mode)[0] <= most}
        partners = self._pairing(self.plain, labels, among).partners
        found = [
            own if k is None else disc_label(self.plain.modes[k])
            for own, k in zip(labels, partners)
        ]
        return [
            replace(value, nodal_diameters=label[0], nodal_circles=label[1]) if label else value
            for value, label in zip(self.values, found)
        ]

    def _counted_label(self, i: int) -> Label | None:
        """A mesh's mode is known by its largest harmonic and its changes of sign, even where other
        edges have made its shape unlike ours."""
        if not self.is_mesh:
            return None
        orders = [space.mode.nodal_diameters or 0 for space in self.plain.spaces]
        # Aliases are not orthogonal at the nodes, so their MACs may add up to more than 1.
        shares = np.minimum(np.bincount(orders, self.plain.macs[i]), 0.9)
        n = int(np.argmax(shares > 0.9 * shares.max()))  # The higher ones are its aliases.
        circles = self.sampler.nodal_circles(self.plain.shapes[:, i], n)
        return (n, circles) if shares[n] > 0.5 else None

    def _with_reference(self) -> tuple[Likeness, list[int]]:
        """Every mode up to the file's highest, and which of them the reference solved."""
        reference, named = self.reference, list(map(disc_label, self.terms.named))
        labels = [disc_label(value) for value in self.values if value.nodal_diameters is not None]
        rough = {mode.label: mode for mode in reference.plain}
        labels = [label for label in labels if label in rough]
        top = max((rough[label].omega_squared for label in labels), default=0.0)
        if self.case.is_plain or reference.method.method.is_users:
            solved = reference.by_label([*labels, *named])
            modes = reference.completed(solved, top)
        else:  # Cut-outs raise a frequency by less than the headroom that `lowest` allows.
            solved = reference.lowest(top, float("inf"))
            have = {mode.label for mode in solved}
            modes = solved = solved + reference.by_label([x for x in named if x not in have])
        modes = [
            mode if mode.shape else replace(mode, shape=rough[mode.label].shape)
            for mode in modes
            if not mode.rigid
        ]
        likeness, known = self._likeness(modes), {mode.label for mode in solved}
        return likeness, [k for k, mode in enumerate(likeness.modes) if mode.label in known]

    def paired(self) -> Paired:
        modes, is_solver = self.likeness.modes, self.file.origin.is_solver
        doubles = Doubles.ONCE_OR_TWICE
        if self.indices:
            doubles = Doubles.CONSISTENTLY
        elif is_solver or self.is_mesh:
            doubles = Doubles.TWICE if is_solver else Doubles.TWICE_OR_CLEARLY_ONCE
        count = self._sector_count() or sectors.WHOLE
        real = (
            k
            for k, mode in enumerate(modes)
            if sectors.has_real_modes(sectors.index_of(mode, count), count)
        )
        numbers = self.file.numbers
        return Paired(
            source=self.file.name,
            values=self.values,
            numbers=self.numbers,
            modes=modes,
            pairing=self.pairing,
            required=[self._required(i, count) for i in range(len(self.values))],
            doubles=doubles,
            always_double=frozenset(real if self.indices else ()),
            has_gaps=not self.indices and max(numbers) - min(numbers) >= len(numbers),
            refine=self._refined,
        )

    def _sector_count(self) -> int | None:
        found = zip(self.pairing.partners, self.indices)
        modes = [(self.likeness.modes[k], index) for k, index in found if k is not None]
        sure = [(disc_label(mode)[0], index) for mode, index in modes if not mode.doubtful]
        return sectors.agreeing_count(self.case, sure)

    def _required(self, i: int, count: int) -> Candidates:
        """A solver leaves out no mode, or none of an index. A test may leave out any."""
        if self.terms.named or not (self.file.origin.is_solver or self.is_mesh):
            return ()
        return tuple(
            k
            for k, mode in enumerate(self.likeness.modes)
            if not self.indices or sectors.index_of(mode, count) == self.indices[i]
        )

    def _refined(self, entry: Entry, i: int, k: int) -> Entry:
        entry = replace(entry, harmonic_index=self.indices[i] if self.indices else None)
        assert isinstance(entry.row, ModeRow)
        mode, mac = self.likeness.modes[k], self.likeness.mac(i, k)
        row, reason = replace(entry.row, mac=mac, file_mode=self._file_mode(i)), None
        # With an unlike shape, only a label that the two share makes a wrong frequency sure.
        if mac < SAME_SHAPE and not (row.verdict == "fail" and self.values[i].label == mode.label):
            reason = Message.note("record.unlike_shape", least=SAME_SHAPE)
        elif self._repeats_a_shape(i):
            reason = Message.note("record.repeated_shape")
        elif self._hides_lower_alias(i):
            reason = Message.note("record.alias_missing")
        return replace(
            entry, row=replace(row, verdict="undecided") if reason else row, reason=reason
        )

    def _repeats_a_shape(self, i: int) -> bool:
        """A copy cannot stand for the second member of a pair.

        A whole mesh's modes are orthogonal. At a few points or on a sector, two modes may look
        alike, so there a copy also has the same frequency.
        """
        shapes = self.likeness.shapes
        alike = np.flatnonzero(np.abs(shapes[:, :i].conj().T @ shapes[:, i]) ** 2 > _COPY)
        if self.is_mesh and not self.indices:
            return bool(alike.size)
        return any(self.values[j].omega_squared == self.values[i].omega_squared for j in alike)

    def _file_mode(self, i: int) -> int:
        """A cyclic model numbers each index's modes from 1, so those are known by their places."""
        numbers = self.file.numbers
        return self.numbers[i] if len(set(numbers)) == len(numbers) else self.file.bending[i] + 1

    def _aliases(self, i: int) -> list[Mode]:
        """The plain disc's modes of other labels that the points cannot tell from shape i."""
        modes = (self.plain.modes[k] for k in self.plain.aliases(i))
        return [mode for mode in modes if mode.label != self.values[i].label]

    def _hides_lower_alias(self, i: int) -> bool:
        """Whether only its frequency tells a mode from a lower one that the file lacks."""
        own = (m.omega_squared for m in self.plain.modes if m.label == self.values[i].label)
        level, labels = next(own, 0.0), {value.label for value in self.values}
        return any(m.omega_squared < level and m.label not in labels for m in self._aliases(i))

    def doubts(self) -> Iterator[Message]:
        yield from self.file.modes.doubts
        thickness = None if self.case.tips else self.file.shown.thickness  # Tips may be wider.
        if thickness and abs(thickness / rim_thickness(self.case) - 1) > _OTHER_THICKNESS:
            yield Message.note("record.other_thickness", most=_OTHER_THICKNESS)
        if (points := len(self.file.modes.points)) < _FEWEST_POINTS:
            yield Message.note("record.too_few_points", count=points)
        if self.indices and self._sector_count() is None:
            yield Message.note("record.indices_disagree")
        if self.indices and not self.terms.named:
            yield from sectors.index_gaps(self.file.harmonic_indices)

    def notes(self) -> Iterator[Message]:
        if self.sampler.turn or self.sampler.is_mirrored:
            yield Message.note(
                "outside.face_down" if self.sampler.is_mirrored else "outside.turned",
                turn_rad=self.sampler.turn,
            )
        labels = {value.label for value in self.values}
        top = _IN_RANGE * max(
            (m.omega_squared for m in self.plain.modes if m.label in labels), default=0
        )
        confused, hides_circles = dict[Message, None](), False
        for i, n in enumerate(value.nodal_diameters for value in self.values):
            orders = {disc_label(m)[0] for m in self._aliases(i) if m.omega_squared <= top}
            hides_circles |= n in orders
            if n is not None and (others := sorted(orders - {n})):
                confused[Message.note("outside.alias", n=n, others=others[:3])] = None
        if confused:
            needed = 3 * max(value.nodal_diameters or 0 for value in self.values) + 1
            points = len(self.file.modes.points)
            yield Message.warning(
                "outside.aliasing", points=points, aliases=confused, needed=needed
            )
        if hides_circles:
            yield Message.note("outside.circles_not_shown")

    def compared(self) -> ComparedShapes:
        likeness, root_mass, deflections = self.likeness, self.sampler.root_mass, {}
        unweighted = np.where(root_mass, root_mass, np.nan)
        for i, (shape, k) in enumerate(zip(likeness.shapes.T, self.pairing.partners)):
            if k is not None:
                # A test's complex shape is turned in phase to be as nearly real as it can be.
                real = (shape * np.exp(-0.5j * np.angle(np.sum(shape**2) + 0j))).real
                basis = likeness.space_of(k).basis
                deflections[self._file_mode(i)] = (
                    real / unweighted,
                    basis @ (basis.T @ real) / unweighted,
                )
        return ComparedShapes(
            placement=self.file.modes.placement,
            set_aside=self.file.others,
            numbers=tuple(map(self._file_mode, range(len(self.values)))),
            subjects=tuple(space.mode.subject for space in likeness.spaces),
            mac=likeness.macs,
            points=self.file.modes.points,
            is_sparse=not self.is_mesh,
            deflections=deflections,
        )
