"""The names and array shapes that the library and the book share.

================ ============ ==========================================================
name             shape        meaning
================ ============ ==========================================================
``n``, ``q``                  how many points are evaluated, and how many are predicted
``d``, ``m``                  how many inputs, and how many features
``C``                         how many niches
point                         one solution as the user writes it: an array or a dict
``rows``         (n, d)       points as numbers, with a category as its position
``units``        (n, d)       rows mapped to the unit cube, where the search moves
``X``            (n, width)   rows as models see them: logarithms, a column per category
``y``            (n,)         one output: the objective or one feature
``outputs``      (n, 1 + m)   the objective, then the features; NaN where not measured
``mean``         (q,)         posterior mean of the objective
``std``          (q,)         its posterior standard deviation
``feature_mean`` (q, m)       posterior means of the features
``feature_std``  (q, m)       their posterior standard deviations
``incumbents``   (C,)         the value to beat in each niche: its elite's, or ``f_min``
``target_niche``              the niche that a proposal was chosen for, or -1 for none
================ ============ ==========================================================
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .core.arrays import Array as Array
from .core.arrays import Indices as Indices

Mask: TypeAlias = NDArray[np.bool_]  # True for the entries of another array that are selected
Point: TypeAlias = Array | dict[str, Any]  # a category's choices can be of any type
Value: TypeAlias = str | int | float | None  # of an input; a boolean counts as an int
