"""Running a method, and ours beside it, on the suite."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ...methods.analysis import Result, analysis
from ...methods.choice import MethodSpec, choose, name_of_method, require_options_used, resolved
from ...methods.selection import solve_modes
from ...model import DiscCase, InputError, Mode, NotApplicableError, PlatecheckError
from ...model.errors import Argument
from ...model.io.progress import tell_stage
from ...model.kinds import Task
from ...model.messages import Message, Sentence, as_message, sentences
from ...model.results import Settings
from ..accounting.methods import method_record
from ..verdicts import ModeRow
from .scorecard import Score, Trial, is_below, score
from .suite import MODES, VERSION, suite

PEERS = ("galerkin-1", "galerkin-2", "galerkin", "fem-ring", "fem")


@dataclass(frozen=True, kw_only=True)
class Benchmark(Result):
    """The result of `benchmark`. Errors are relative, and times in seconds for a disc.

    Attributes
    ----------
    method, suite_version : str, int
        Scores can be compared only if they come from the same version of the suite.
    total, families : object, tuple
        The scores over the whole suite and of each family, with the fields of the JSON.
    peers : tuple
        The total scores of our own methods, on the discs that this one solved.
    trials : tuple
        Each disc's `outcome`, `seconds` and `rows`.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> found = benchmark("galerkin-1", peers=[])
    >>> [family.name for family in found.families if family.declined == family.cases]
    ['tapers', 'solid', 'springs', 'materials']
    """

    method: str
    suite_version: int
    total: Score
    families: tuple[Score, ...]
    peers: tuple[Score, ...]
    trials: tuple[Trial, ...]
    notes: tuple[str, ...]


@analysis
def benchmark(
    method: MethodSpec, *, peers: Sequence[MethodSpec] = PEERS, terms: int | None = None
) -> Benchmark:
    """Score a method on a fixed suite of discs, for 0 to 5 nodal diameters and no nodal circle.

    Parameters
    ----------
    method : str, function or TrialFunctions
        It is judged by fem-ring, or by galerkin if it is a finite-element method.
    peers : sequence of methods
        The methods whose error and time are shown for comparison.
    terms : int, optional
        The `size` that the method is called with, or its number of terms.

    Returns
    -------
    Benchmark
        With relative errors of the frequency, and times in seconds.

    Examples
    --------
    >>> benchmark("galerkin-2", peers=[]).total.upper_bound
    True
    """
    spec, discs = resolved(method), suite()
    trials, notes = _trials(spec, discs, Settings(terms=terms))
    solved = [disc for disc, trial in zip(discs, trials) if trial.outcome == "solved"]
    if not solved:
        first = min(trials, key=lambda trial: trial.outcome != "failed")
        reason = as_message(first.message or "")
        raise InputError(Argument("method"), Message.error("compare.nothing_solved", reason=reason))
    name = name_of_method(spec)
    others = [peer for peer in map(resolved, peers) if name_of_method(peer) != name]
    return Benchmark(
        method=name,
        suite_version=VERSION,
        total=score(name, trials),
        families=tuple(
            score(family, [trial for trial in trials if trial.family == family])
            for family in dict(discs)
        ),
        peers=tuple(
            score(name_of_method(peer), _trials(peer, solved, Settings())[0]) for peer in others
        ),
        trials=trials,
        notes=notes,
    )


@cache
def _reference(case: DiscCase, name: str) -> tuple[Mode, ...]:
    return solve_modes(choose(case, name, Task.MODES), MODES, Settings()).modes


def _trials(
    spec: MethodSpec, discs: list[tuple[str, DiscCase]], settings: Settings
) -> tuple[tuple[Trial, ...], tuple[str, ...]]:
    """The trials, and the notes of an untimed first solve that checks the method's units."""
    notes: tuple[str, ...] = ()
    for _, case in discs:
        try:
            chosen = choose(case, spec, Task.MODES)
        except PlatecheckError:
            continue
        require_options_used(settings, Task.MODES, [chosen])
        with suppress(PlatecheckError):
            notes = sentences(solve_modes(chosen, MODES, settings).notes)
            break
    return tuple(_trial(spec, family, case, settings) for family, case in discs), notes


def _trial(spec: MethodSpec, family: str, case: DiscCase, settings: Settings) -> Trial:
    tell_stage(case.title)
    try:
        chosen = choose(case, spec, Task.MODES)
        start = time.perf_counter()
        found = chosen.method.solvers.modes(
            chosen.case, MODES, replace(settings, checks_units=False)
        )
        seconds = time.perf_counter() - start
    except PlatecheckError as error:
        outcome = "declined" if isinstance(error, NotApplicableError) else "failed"
        return Trial(
            family=family, case=case.title, outcome=outcome, message=Sentence(error.full_message)
        )
    references = _reference(case, "galerkin" if chosen.method.side == "fem" else "fem-ring")
    record = method_record(case, chosen.name, found.modes, references, 0.05)
    pairs = [(entry.value, entry.mode) for entry in record if entry.value and entry.mode]
    below = (
        is_below(
            a.omega_squared, b.omega_squared, b.omega_squared_error or 0, case.eigenvalue_scale
        )
        for a, b in pairs
    )
    return Trial(
        family=family,
        case=case.title,
        outcome="solved",
        seconds=seconds,
        rows=tuple(entry.row for entry in record if isinstance(entry.row, ModeRow)),
        missing=len(references) - len(pairs),
        below=sum(below),
    )
