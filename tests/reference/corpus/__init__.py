"""Files whose right verdict is known: correct ones, spoiled ones, and those of mistaken models.

Each function writes one file into a folder, and the same seed gives the same file. The corpus
takes only the description of a case from platecheck. `rules` says what makes a file correct.
"""

from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from platecheck.model import DiscCase

from .contents import draw_content, suits
from .discs import DISCS
from .layouts import LAYOUTS
from .mistakes import MISTAKES, largest_move, solved_with
from .rules import is_correct
from .spectra import true_modes
from .spoiling import CHANGES, cut_short

__all__ = ["DISCS", "LAYOUTS", "Sample", "correct_file", "mistaken_model", "spoiled_file"]

TOLERANCES = 0.01, 0.02, 0.05
LARGEST_ERROR = 0.4  # Of a correct model, as a share of the tolerance.
MISTAKE_TOLERANCE, MISTAKE_ERROR, LEAST_MOVE = 0.01, 0.003, 0.015
CUT_SHORT = "cut short"
ATTEMPTS = 2000


@dataclass(frozen=True)
class Sample:
    """A file, and what to compare it with.

    `disc` is the case's name in `DISCS`, and `options` holds further keywords for `compare`.
    `change` is None for a correct file, the change's name for a spoiled one, and the set of all
    right names for a mistaken model. `causes` has one set for each of that model's mistakes: the
    names that describe it equally well. `redraws` counts the draws before this one that were
    dropped because they gave a correct file, or because a mistake moved no frequency enough.
    """

    case: DiscCase
    path: Path
    tolerance: float
    options: dict = field(hash=False)
    disc: str
    layout: str
    change: str | frozenset | None
    causes: tuple[frozenset, ...] = ()
    redraws: int = 0


def _layout(rng, layouts):
    return rng.choices(layouts, [layout.weight for layout in layouts])[0]


def _correct_content(rng):
    for _ in range(ATTEMPTS):
        disc, tolerance = rng.choice(list(DISCS)), rng.choice(TOLERANCES)
        modes = true_modes(DISCS[disc])
        layout = _layout(rng, [layout for layout in LAYOUTS if suits(layout, modes)])
        error = 0 if rng.random() < 0.1 else rng.uniform(0, LARGEST_ERROR) * tolerance
        if content := draw_content(rng, DISCS[disc], modes, layout, error):
            return disc, tolerance, content
    raise RuntimeError("No correct file was found.")


def _saved(folder, name, data, content, disc, tolerance, *about):
    path = Path(folder) / f"{name}{content.layout.suffix}"
    path.write_bytes(data)
    return Sample(DISCS[disc], path, tolerance, {}, disc, content.layout.name, *about)


def _writer(name):
    return lambda content: content.layout.write(content, Random(f"style of {name}"))


def correct_file(seed, folder):
    """A file that must pass."""
    name = f"correct-{seed}"
    disc, tolerance, content = _correct_content(Random(name))
    return _saved(folder, name, _writer(name)(content), content, disc, tolerance, None)


def spoiled_file(seed, folder):
    """A correct file after one change, which must not pass. Each change is equally likely."""
    name = f"spoiled-{seed}"
    rng, write, redraws = Random(name), _writer(name), 0
    change = rng.choice([*CHANGES, CUT_SHORT])
    for _ in range(ATTEMPTS):
        disc, tolerance, content = _correct_content(rng)
        if change == CUT_SHORT:
            data, shown = cut_short(rng, content, write)
        else:
            data, shown = None, CHANGES[change](rng, content, tolerance)
            if shown is None or not shown.rows:
                continue
        if shown and is_correct(shown, DISCS[disc], true_modes(DISCS[disc]), tolerance):
            redraws += 1
            continue
        data = data or write(shown)
        return _saved(folder, name, data, content, disc, tolerance, change, (), redraws)
    raise RuntimeError(f"No file was spoiled by this change: {change}.")


def _is_telling(content, case, mistakes):
    """Whether the file is wrong, and the mistakes move a listed frequency, together and each."""
    listed = {row.mode for row in content.rows}
    fewer = [[], *([x for x in mistakes if x is not left_out] for left_out in mistakes)]
    moves = (largest_move(listed, solved_with(case, others)[1]) for others in fewer)
    if any(move <= LEAST_MOVE for move in moves):
        return False
    return not is_correct(content, case, true_modes(case), MISTAKE_TOLERANCE)


def mistaken_model(seed, folder):
    """The right solution of a model with one mistake, or with two in a fifth of the files."""
    name = f"mistaken-{seed}"
    rng, redraws = Random(name), 0
    count = 2 if rng.random() < 0.2 else 1
    for attempt in range(ATTEMPTS):
        if attempt % 100 == 0:  # Some pairs of mistakes cannot be made together.
            kinds = sorted(rng.sample(list(MISTAKES), count), key=list(MISTAKES).index)
        disc = rng.choice(list(DISCS))
        mistakes = [MISTAKES[kind](rng, DISCS[disc]) for kind in kinds]
        if None in mistakes or (count == 2 and mistakes[0].names & mistakes[1].names):
            continue
        model, modes = solved_with(DISCS[disc], mistakes)
        layout = _layout(rng, [x for x in LAYOUTS if suits(x, modes) and "index" not in x.labels])
        content = draw_content(rng, model, modes, layout, rng.uniform(0, MISTAKE_ERROR), 5)
        if not content or not _is_telling(content, DISCS[disc], mistakes):
            redraws += 1
            continue
        causes = tuple(mistake.names for mistake in mistakes)
        about = frozenset().union(*causes), causes, redraws
        return _saved(
            folder, name, _writer(name)(content), content, disc, MISTAKE_TOLERANCE, *about
        )
    raise RuntimeError("No mistaken model was found.")
