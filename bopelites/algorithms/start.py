"""The initial points, which fill the space before there is anything to learn from."""

from .evidence import Choice, Evidence


def ready(evidence: Evidence) -> bool:
    """Whether the initial points are all handed out, and enough are back to learn from."""
    all_handed_out = evidence.handed_out >= evidence.n_initial
    half_are_back = 2 * len(evidence.rows) >= evidence.n_initial
    successes_needed = 2 if evidence.n_initial > 1 else 1
    return all_handed_out and half_are_back and evidence.successes >= successes_needed


def initial(evidence: Evidence) -> Choice:
    """The next of them. Told points count, so a study rebuilt from its table does not repeat."""
    index = max(evidence.asked, evidence.handed_out)
    return Choice(evidence.region.space_filling_point(index, evidence.seed, evidence.rng()))
