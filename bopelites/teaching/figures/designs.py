"""Figures of the applications: aerofoils, forests of decision trees, and a mixture."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, Words, choice, player
from .parts import feature_boundaries, map_state, results_table

# The boundaries that the figures start with.
LIFTS = [0.4, 0.6, 0.8, 1, 1.2, 1.4]
MOMENTS = [-0.2, -0.15, -0.1, -0.05, 0]
NODES = [100, 300, 1000, 3000]
QUESTIONS = [10, 30, 100]
HARDNESSES = [40, 50, 60, 70]


def aerofoil(source: PaperProblem) -> State:
    """An aerofoil with its parts named, above the weights that shape it and their eight bumps."""
    weights = [0.1, 0.2, 0.15, 0.17, 0.14, 0.1]
    return {"shape": Numbers(weights, low=-0.15, high=0.4, shape=(6,))}


def aerofoils(source: PaperProblem) -> State:
    """A grid of lift against pitching moment with the best aerofoils, and one of them in full."""
    # A row holds the evaluation's number, six inputs, lift over drag, lift and moment.
    return {
        "results": results_table(columns=10),
        **map_state(LIFTS, MOMENTS, cursor=[4.5, 2.5], evaluations=120),
    }


def forests(source: PaperProblem) -> State:
    """A grid of size against work with the best classifiers, and the chosen one's trees."""
    # A row holds the evaluation's number, trees, leaves, accuracy, nodes and questions.
    return {
        "guided": results_table(columns=6, low=0),
        "random": results_table(columns=6, low=0),
        "method": choice("Method", "BOP-Elites", "Random search"),
        **map_state(NODES, QUESTIONS, cursor=[2.5, 1.5], evaluations=50),
    }


def mixture(source: PaperProblem) -> State:
    """A campaign's recipes in a triangle of three ingredients, beside their life and hardness."""
    # A row holds the batch, softener, filler, life (-1 for a failure) and hardness.
    return {
        "results": results_table(columns=5),
        "boundaries": feature_boundaries(HARDNESSES),
        "names": Words("Gel", "Soft", "Medium", "Firm", "Hard"),
        "step": player("Batch", 1, low=1, high=50),
    }
