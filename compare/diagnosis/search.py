"""Finding the causes that give the outside frequencies, and ranking them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...methods.choice import plain_disc
from ...model import InputError, Mode
from ...model.messages import Message, Sentence
from ..outside.reference_modes import ReferenceModes
from ..outside.shape_file import Shown
from .causes import Mistake, Model, Vibrating, causes
from .fitting import Hypothesis, fitted, model_of
from .misfit import Observed
from .pairs import promising_pairs

# These five are relative sizes of a frequency.
_MODEL_ERROR = 0.015  # An explanation may leave this, as a user's mesh does, or else the tolerance.
_NOISE = 0.0015  # Fits that are closer than this say nothing more.
_COMPLETE = 0.004  # A single cause that leaves less needs no second one.
_NOTICEABLE = 0.01  # a gap that is worth a look, although it passes
_TAP_ERROR = 0.04  # that of a rough tap test
_CLOSES = 0.25  # of the gap: the most that an explanation may leave
_IRREGULAR = 0.1  # of the gap: what a coarse mesh may leave, as its large errors are irregular
_MOST_IRREGULAR = 0.2  # relative; with more, a mesh would explain any list in a wrong unit
_MOST_INDEPENDENT = 7  # A model's errors are smooth in n, so more values add little evidence.
# These three are logarithms of likelihood ratios.
_AS_GOOD = 3.0  # Causes within this of the best are all named.
_SECOND_CAUSE = 2.0  # Two mistakes at once are rarer than one.
_SHOWN = 6.0  # What the nodes show is almost surely so.
# Where they fit equally, a prestress that was left out is named before these, which are rarer.
_RARER = {Mistake.STATE: 0.5, Mistake.SPEED_UNIT: 1.0}
_MOST_CONFIRMED = 4  # hypotheses that are solved on a blade, each of which takes seconds


@dataclass(frozen=True)
class Explanation:
    """A mistake that gives the outside frequencies, each to within the relative `residual`.

    Where it takes two mistakes, each has an explanation of the same `group`, and names the other
    in `together_with`.
    """

    mistake: str
    text: str
    residual: float
    together_with: str | None = None
    group: int = 0  # counts the alternatives from 0, the best first


def explained(
    values: Sequence[Mode],
    reference: ReferenceModes,
    running: Vibrating,
    shown: Shown,
    tolerance: float,
    has_failed: bool,
) -> tuple[list[Explanation], list[Message]]:
    """The causes that close the gap, the best first; and a note if none does.

    `running` is the case before it was put at rest. Values that have not failed are only tried in
    its other states.
    """
    case = reference.case
    assert isinstance(case, Vibrating)
    search = _Search(Observed(values, reference), case, running, shown)
    if not search.observed.values or search.gap < min(_NOTICEABLE, tolerance):
        return [], []
    # A tap test is rougher than a solver, so another state only has to fit much better.
    in_states = [h for h in search.in_states() if h.misfit.worst <= min(search.gap / 3, _TAP_ERROR)]
    if not has_failed or search.gap <= tolerance:
        return list(search.explanations(sorted(in_states, key=search.cost)[:1])), []
    found = search.closing(min(_CLOSES * search.gap, max(tolerance, _MODEL_ERROR)), in_states)
    return list(search.explanations(found)), [] if found else [Message.note("diagnosis.none")]


def _prior(hypothesis: Hypothesis) -> float:
    """The part of the cost that does not depend on the frequencies."""
    shown = sum(cause.is_shown for cause in hypothesis.causes)
    rarity = sum(_RARER.get(cause.mistake, 0.0) for cause in hypothesis.causes)
    return _SECOND_CAUSE * (len(hypothesis.causes) - 1) - _SHOWN * shown + rarity


class _Search:
    """Causes are fitted on the plain disc. A blade's best ones are then confirmed on the blade."""

    def __init__(
        self, observed: Observed, case: Vibrating, running: Vibrating, shown: Shown
    ) -> None:
        self.observed, self.case, self.running, self.shown = observed, case, running, shown
        self.base = Model(plain_disc(case))
        self.causes = causes(plain_disc(case), plain_disc(running), shown)
        own = observed.misfit(self.base) if observed.values else None
        self.gap = own.worst if own else math.inf
        # The cost measures a fit against this. A wrong unit's huge gap says no more than 30% does.
        self.spread = min(math.sqrt(np.mean(own.gaps**2)), 0.3) if own else 0.3

    def in_states(self) -> list[Hypothesis]:
        own = (cause for cause in self.causes if cause.mistake is Mistake.STATE)
        return [h for cause in own if (h := fitted(self.observed, self.base, [cause]))]

    def cost(self, hypothesis: Hypothesis) -> float:
        """Minus the logarithm of its likelihood. Each fitted number uses up one frequency."""
        count = min(self.observed.distinct, _MOST_INDEPENDENT) - hypothesis.freedoms
        left = math.sqrt(np.mean(hypothesis.misfit.gaps**2) + _NOISE**2)
        return count * math.log(left / max(self.spread, left)) + _prior(hypothesis)

    def closing(self, allowed: float, in_states: list[Hypothesis]) -> list[Hypothesis]:
        """The best hypotheses that leave no more than is allowed: single causes, or else pairs."""
        singles = [h for c in self.causes if (h := fitted(self.observed, self.base, [c]))]
        others = [h for h in singles if h.causes[0].mistake is not Mistake.STATE]
        found = [*self._confirmed(others, allowed), *in_states]
        best = min(found, key=self.cost, default=None)
        misses_shown = best and any(c.is_shown and c not in best.causes for c in self.causes)
        if best is None or best.misfit.worst > _COMPLETE or misses_shown:
            trials = promising_pairs(self.observed, self.base, singles)
            pairs = (fitted(self.observed, self.base, *trial) for trial in trials)
            least = self.cost(best) if best else math.inf
            better = [h for h in pairs if h and self.cost(h) < least and self._needs_both(h)]
            found += self._confirmed(better, allowed)
        return self._best_of(found)

    def _confirmed(self, found: list[Hypothesis], allowed: float) -> list[Hypothesis]:
        if self.case.is_blade:  # The plain disc gives only an estimate.
            near = self._best_of([h for h in found if self._closes(h, _CLOSES * self.gap, True)])
            found = list(map(self._on_blade, near[:_MOST_CONFIRMED]))
        return [h for h in found if self._closes(h, allowed)]

    def _closes(self, hypothesis: Hypothesis, allowed: float, is_estimate: bool = False) -> bool:
        # A fitted number explains any one frequency, so two more have to agree with it.
        if hypothesis.freedoms and self.observed.distinct < hypothesis.freedoms + 2:
            return False
        if [cause.mistake for cause in hypothesis.causes] == [Mistake.MESH]:
            allowed = max(min(allowed, _MODEL_ERROR), min(_IRREGULAR * self.gap, _MOST_IRREGULAR))
        elif hypothesis.freedoms and not is_estimate:
            # Fitted numbers come near almost any list, so they have to come very near.
            allowed = min(allowed, _NOTICEABLE if hypothesis.causes[1:] else _MODEL_ERROR)
        return hypothesis.misfit.worst <= allowed

    def _needs_both(self, pair: Hypothesis) -> bool:
        """A second cause that moves no frequency noticeably only fits the model's own error."""
        for cause, size in zip(pair.causes, pair.sizes):
            with suppress(InputError):
                alone = self.observed.misfit(cause.apply(self.base, size))
                if alone and np.abs(alone.gaps - pair.misfit.gaps).max() < _NOTICEABLE:
                    return False
        return True

    def _best_of(self, found: list[Hypothesis]) -> list[Hypothesis]:
        found = sorted(found, key=self.cost)
        close = [h for h in found if self.cost(h) <= self.cost(found[0]) + _AS_GOOD]
        # A fitted speed of zero only repeats that the prestress was left out.
        fixed = [h.causes[0] for h in close if len(h.causes) == 1 and not h.causes[0].bounds]
        kept = [
            h for h in close if not any(c.bounds and any(map(c.excludes, fixed)) for c in h.causes)
        ]
        # A model's own error decides between these, so the commoner mistake is named first.
        return sorted(kept, key=_prior)

    def _on_blade(self, hypothesis: Hypothesis) -> Hypothesis:
        """With the misfit of the blade itself, if the mistaken blade can be solved."""
        of_blade = {
            (c.mistake, c.describe(0.0)): c for c in causes(self.case, self.running, self.shown)
        }
        own = [of_blade.get((cause.mistake, cause.describe(0.0))) for cause in hypothesis.causes]
        try:
            model = model_of(Model(self.case), [c for c in own if c], hypothesis.sizes)
        except InputError:
            return hypothesis
        misfit = self.observed.misfit(model) if all(own) and model.case != self.case else None
        return replace(hypothesis, misfit=misfit) if misfit else hypothesis

    def explanations(self, found: list[Hypothesis]) -> Iterator[Explanation]:
        seen = set[tuple[Message, ...]]()
        for hypothesis in found:
            words = tuple(c.describe(x) for c, x in zip(hypothesis.causes, hypothesis.sizes))
            if words in seen:
                continue
            names = [cause.mistake.value for cause in hypothesis.causes]
            for i, text in enumerate(words):
                other = names[1 - i] if len(names) == 2 else None
                yield Explanation(
                    names[i], Sentence(text), hypothesis.misfit.worst, other, len(seen)
                )
            seen.add(words)
