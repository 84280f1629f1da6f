"""The whole of Kent and Branke's paper (2020), in NumPy. Its equation numbers are used throughout.

Read the files in this order, which is the book's. Each imports only from those above it, and from
`arrays` and `numerics`, which hold no ideas and can be skipped.

=============== ======= ==================================================================
file            chapter what it holds
=============== ======= ==================================================================
``niches``      1       the niches, and which one a result falls in
``archive``     1       the evaluated points, and each niche's elite
``kernels``     2       the RBF kernel, and white noise
``gp``          2       the Gaussian process and its posterior
``fitting``     3       the length-scale and the variance, by maximum likelihood
``problems``    4       the paper's random problems, and the total error
``improvement`` 5       expected improvement (EI)
``acquisition`` 6       the probability of each niche, and EJIE
``algorithms``  7       BOP-Elites, and the Sequential and Independent baselines
``experiment``  8       all three on many problems, which ``python -m bopelites.core`` runs
=============== ======= ==================================================================

The folder imports nothing from the rest of the library, so you can copy it into your own project.

Examples
--------
>>> problem = PaperProblem(6)
>>> archive = bop_elites(problem, iterations=13)
>>> problem.total_error(archive.x)
0.0
"""

from .acquisition import Models, ejie, niche_probability
from .algorithms import bop_elites, independent, sequential
from .archive import Archive
from .experiment import ExperimentResult, run_experiment
from .fitting import fit_gp
from .gp import GP
from .improvement import expected_improvement
from .kernels import RBF, WhiteNoise
from .niches import Niches
from .numerics import normal_cdf
from .problems import PaperProblem, Problem

__all__ = [
    "GP", "RBF", "Archive", "ExperimentResult", "Models", "Niches", "PaperProblem", "Problem",
    "WhiteNoise", "bop_elites", "ejie", "expected_improvement", "fit_gp", "independent",
    "niche_probability", "normal_cdf", "run_experiment", "sequential",
]  # fmt: skip
