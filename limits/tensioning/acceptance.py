"""Whether the thinning that a blade really has lies within its window."""

from typing import NamedTuple

from ...model import DiscCase, PlatecheckError
from ...model.io.progress import tell_stage
from ...model.messages import Message
from ..operating import stiffness_to_meet
from .positions import Saw
from .sheet import Window, window_of
from .trial import TOO_SOFT, Requirements

WITHIN, TOO_LITTLE, TOO_MUCH = "within", "too little", "too much"
# The window reaches up to dishing, so the search for a point inside it keeps almost no margin.
_MARGIN = 0.01


class Acceptance(NamedTuple):
    word: str | None
    window: Window | None
    notes: tuple[Message, ...]


def acceptance_of(
    case: DiscCase, thinning: float, error: float, stiffness: float | None, allow_dishing: bool
) -> Acceptance:
    """Judge the largest `thinning` of the case's bands, which are at a trial's unit thinning."""
    tell_stage("the window of thinning")
    asked, notes = Requirements(stiffness_to_meet(stiffness), _MARGIN, allow_dishing), []
    try:
        trial = Saw(case, None, asked).trial(case, max(thinning, 0.0))
        best = trial.best_thinning()
        if stiffness is None and TOO_SOFT in trial.faults(best):
            notes.append(
                Message.note(
                    "tap_test.customary_stiffness_left_out", stiffness_n_per_m=asked.stiffness
                )
            )
            trial.requirements = asked._replace(stiffness=0.0)
            best = trial.best_thinning()
        faults = trial.faults(best)
        window = None if faults else window_of(trial, best)
    except PlatecheckError as failure:
        note = Message.note("tap_test.no_acceptance", error=failure.message)
        return Acceptance(None, None, (note,))
    if not trial.is_stress_known:
        reason = Message.note("strength.not_found")
        return Acceptance(None, None, (Message.note("tap_test.no_acceptance", error=reason),))
    if window is None:
        notes.append(Message.warning("tap_test.no_window", faults=faults))
        return Acceptance(TOO_LITTLE if thinning < best else TOO_MUCH, None, tuple(notes))
    ends = [window.too_much, window.too_little] if window.below else [window.too_much]
    if any(abs(thinning - end) < 2 * error for end in ends):
        notes.append(Message.warning("tap_test.near_window_edge"))
    # A blade that needs no band is within its window, even if noise makes its thinning negative.
    least = window.too_little if window.below else -2 * error
    word = TOO_LITTLE if thinning < least else TOO_MUCH if thinning > window.too_much else WITHIN
    return Acceptance(word, window, tuple(notes))
