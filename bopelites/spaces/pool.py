"""A space that is a table of candidates."""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import floats, text_names, within_limit
from ..models.warps import Warp, evenly_spacing_warp
from ..notation import Array, Mask
from ..sheets.frames import as_pandas
from ..sheets.misread import check_candidates, refuse_text_numbers
from .inputs import Categorical, Input, Name, Real
from .regions import NOT_LISTED, Listing, Region
from .space import Space

# From this size on, a float cannot tell neighbouring whole numbers apart.
INEXACT_INTEGER = 2**53
# A row's hash is multiplied by this prime before each column joins it, so that order matters.
HASH_MULTIPLIER = np.uint64(1_000_003)


class _Count(Real):
    """A pool's column of whole numbers. An earlier result may still lie between them."""

    def value(self, code: float) -> float:
        return int(code) if code.is_integer() else code


class Pool(Space):
    """A finite set of candidates. Rows that are equal count as one candidate.

    Parameters
    ----------
    candidates : array of shape (n,) or (n, d), or DataFrame
        From an array, a point is an array of shape (d,). From a DataFrame, of pandas, polars or
        the like, it is a dict, and columns of text, of booleans or of dtype ``category`` are
        categorical.
    id : str, optional
        A column that names the rows. It is in points and tables, and is never modelled. Rows with
        different names stay apart, and a result may give its point by the name alone.

    Examples
    --------
    >>> import bopelites as bop
    >>> import pandas as pd
    >>> table = pd.DataFrame({"alloy": ["A", "B", "C"], "carbon": [0.2, 0.5, 0.8]})
    >>> pool = bop.Pool(table, id="alloy")
    >>> len(pool)
    3
    >>> pool.candidates[0]
    {'alloy': 'A', 'carbon': 0.2}
    """

    def __init__(self, candidates: Any, *, id: str | None = None) -> None:
        candidates = as_pandas(candidates)
        self.named = isinstance(candidates, pd.DataFrame)
        self.id = id
        _check_id(id, candidates)

        if self.named:
            _check_size(candidates)
            text_names(list(candidates.columns), "candidates")
            table = _without_empty_rows(candidates)
            check_candidates(table, id)
            inputs, rows = _read_table(table, id)
        else:
            array = _as_array(candidates)
            _check_size(array)
            inputs, rows = _read_array(array)

        super().__init__(inputs)
        self.listed = _distinct(rows)
        if id is not None:
            self._refuse_shared_names(id)

    def _refuse_shared_names(self, id: str) -> None:
        codes = self.listed[:, self.names.index(id)]
        is_repeat = pd.Index(codes).duplicated()
        if is_repeat.any():
            first_repeat = self.listed[is_repeat][:1]
            name = self.dicts(first_repeat)[0][id]
            raise ValueError(f"candidates[{id!r}] gives the name {name!r} to rows that differ")

    def region(self, fixed: Array | None = None) -> Region:
        rows = self.listed
        if fixed is not None:
            slack = self.cube.tolerance(fixed)
            for j in np.flatnonzero(~np.isnan(fixed)):
                has_value = np.abs(rows[:, j] - fixed[j]) <= slack[j]
                rows = rows[has_value]
            if not len(rows):
                raise ValueError("no candidate of the pool has the fixed values")
        return Listing(self.cube, rows)

    def inside(self, rows: Array) -> Mask:
        """Rounding may take a candidate past the pool's least or greatest value, so allow that."""
        inside = self.cube.inside(rows)
        for i in np.flatnonzero(~inside):
            listing = Listing(self.cube, self.listed)
            inside[i] = listing.original(rows[i]) != NOT_LISTED
        return inside

    def completed(self, values: Any) -> Any:
        """A candidate's name stands for any of its values that are left out."""
        keys = set(values.keys()) if hasattr(values, "keys") else set()
        naming = self.naming
        is_complete = keys >= set(self.names)
        if naming is None or self.id not in keys or is_complete:
            return values
        name = values[self.id]
        if name not in naming.codes:
            raise ValueError(f"the pool has no candidate called {name!r}")
        # Each name has one row, in the order of the table, so a name's code is its row's position.
        position = naming.codes[name]
        candidate = self.dicts(self.listed[[position]])[0]
        return candidate | dict(values)

    def input_warps(self) -> tuple[dict[int, Warp], Array]:
        cube = self.cube
        warps = {}
        spans = cube.spans.copy()
        for j, source in enumerate(cube.input_of_column):
            if cube.unordered[source]:
                continue
            values = self.listed[:, source]
            warp = evenly_spacing_warp(values)
            if warp != Warp():
                warps[j] = warp
                spans[j] = np.ptp(warp(values))
        return warps, spans

    @property
    def naming(self) -> Name | None:
        """The kind of the `id` column, if there is one."""
        for kind in self.inputs.values():
            if isinstance(kind, Name):
                return kind
        return None

    @property
    def candidates(self) -> Any:
        """The distinct candidates, as an array of shape (n, d), or a list of dicts."""
        return self.points(self.listed)

    def __len__(self) -> int:
        return len(self.listed)


def _check_id(id: str | None, candidates: Any) -> None:
    if id is None:
        return
    is_table = isinstance(candidates, pd.DataFrame)
    headers = list(candidates.columns) if is_table else []
    if id not in headers or len(headers) < 2:
        raise ValueError(f"id must be one of several columns of a table, got {id!r} of {headers}")


def _as_array(candidates: Any) -> np.ndarray:
    try:
        return np.asarray(candidates)
    except ValueError:
        raise ValueError("candidates must have rows of equal length") from None


def _check_size(table: pd.DataFrame | np.ndarray) -> None:
    if table.ndim not in (1, 2) or not table.size:
        raise ValueError(f"candidates must be (n,) or (n, d) and not empty, got {table.shape}")
    n_columns = table.size // len(table)
    within_limit(len(table), "pool rows", "candidates")
    within_limit(n_columns, "inputs", "candidates")
    within_limit(table.size, "pool cells", "candidates")


def _without_empty_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the rows that have no values. If that is all of them, they stay, to be refused later."""
    if table.notna().any(axis=None):
        return table.dropna(how="all")
    return table


def _read_array(array: np.ndarray) -> tuple[dict[str, Input], Array]:
    """Return an input for each column of an array, and the array as rows."""
    array = array.reshape(len(array), -1)
    inputs: dict[str, Input] = {}
    rows = np.empty(array.shape)
    for j, column in enumerate(array.T):
        name = f"x{j}"
        values = _read_numbers(column, f"candidates[{name!r}]")
        inputs[name] = Real(values.min(), values.max())
        rows[:, j] = values
    return inputs, rows


def _read_table(table: pd.DataFrame, id: str | None) -> tuple[dict[str, Input], Array]:
    """Return an input for each column of a table, and the table as rows."""
    inputs = {}
    rows = np.empty(table.shape)
    for j, name in enumerate(table.columns):
        where = f"candidates[{name!r}]"
        kind, codes = _read_column(table[name], where, is_id=name == id)
        inputs[name] = kind
        rows[:, j] = codes
    return inputs, rows


def _read_column(column: pd.Series, where: str, is_id: bool) -> tuple[Input, Array]:
    """Return the kind of a table's column, and its values as codes. Errors call it `where`."""
    is_missing = column.isna()
    if is_missing.any():
        row = is_missing.idxmax()
        raise ValueError(f"{where} has no value in row {row}: fill it in or drop the row")
    column = column.infer_objects()
    if is_id:
        codes, names = pd.factorize(column)
        return Name(list(names)), codes
    if column.dtype != "category" and pd.api.types.infer_dtype(column) == "decimal":
        column = column.astype(float)
    if column.dtype.kind not in "iuf":  # These letters stand for integers and floats.
        return _read_categories(column, where)
    values = _read_numbers(column, where)
    kind = _Count if _holds_integers(column) else Real
    return kind(values.min(), values.max()), values


def _read_categories(column: pd.Series, where: str) -> tuple[Categorical, Array]:
    if column.dtype != "category":
        refuse_text_numbers(column, where)
    codes, choices = pd.factorize(column)
    advice = "with one for each of its values unless it is given as id="
    within_limit(len(choices), "inputs", f"{where}, {advice}")
    for choice in choices:
        if not isinstance(choice, str | int | float | np.generic):
            raise ValueError(f"{where} must hold numbers or text, got {choices[0]!r}")
    return Categorical(list(choices)), codes


def _read_numbers(column: pd.Series | np.ndarray, where: str) -> Array:
    values = floats(column, where)
    if _holds_integers(column) and np.abs(values).max() >= INEXACT_INTEGER:
        raise ValueError(f"{where} has whole numbers too large for a float: drop or rescale it")
    return values


def _holds_integers(column: pd.Series | np.ndarray) -> bool:
    return column.dtype.kind in "iu"


def _distinct(rows: Array) -> Array:
    """Return the first of each set of equal rows.

    Only rows that share a hash are compared in full, which avoids several copies of a large pool.
    """
    hashes = np.zeros(len(rows), dtype=np.uint64)
    for column in rows.T:
        hashes *= HASH_MULTIPLIER
        hashes ^= pd.util.hash_array(column + 0.0)  # Adding 0 turns -0 into 0.
    shares_hash = pd.Series(hashes).duplicated(keep=False)
    suspects = np.flatnonzero(shares_hash)
    is_repeat = pd.DataFrame(rows[suspects]).duplicated().to_numpy()
    if not is_repeat.any():
        return rows
    return np.delete(rows, suspects[is_repeat], axis=0)
