"""A space that is a table of candidates."""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import floats, text_names, within_limit
from ..maths.warps import Warp, evening
from ..notation import Array, Mask
from .frames import as_pandas
from .inputs import Categorical, Name, Real
from .misread import check_candidates, refuse_text_numbers
from .regions import Listing, Region
from .space import Space


class _Count(Real):
    """A pool's column of whole numbers. An earlier result may still lie between them."""

    def value(self, code: float) -> Any:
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
    """

    def __init__(self, candidates: Any, *, id: str | None = None) -> None:
        candidates = as_pandas(candidates)
        self.named, self.id = isinstance(candidates, pd.DataFrame), id
        headers = list(candidates.columns) if self.named else []
        if id is not None and (id not in headers or len(headers) < 2):
            raise ValueError(
                f"id must be one of several columns of a table, got {id!r} of {headers}"
            )
        try:
            table: Any = candidates if self.named else np.asarray(candidates)
        except ValueError:
            raise ValueError("candidates must have rows of equal length") from None
        if table.ndim not in (1, 2) or not table.size:
            raise ValueError(f"candidates must be (n,) or (n, d) and not empty, got {table.shape}")
        within_limit(len(table), "pool rows", "candidates")
        within_limit(table.size // len(table), "inputs", "candidates")
        within_limit(table.size, "pool cells", "candidates")
        if self.named:
            names = text_names(list(table.columns), "candidates")
            table = table.dropna(how="all") if table.notna().any(axis=None) else table
            check_candidates(table, id)
            columns = [table[name] for name in names]
        else:
            columns = list(table.reshape(len(table), -1).T)
            names = tuple(f"x{j}" for j in range(len(columns)))
        rows, inputs = np.empty((len(table), len(names))), {}
        for j, (name, column) in enumerate(zip(names, columns)):
            inputs[name], rows[:, j] = self._read(column, f"candidates[{name!r}]", name == id)
        super().__init__(inputs)
        self.listed = _distinct(rows)
        if (
            id is not None
            and (twice := pd.Index(self.listed[:, names.index(id)]).duplicated()).any()
        ):
            name = self.dicts(self.listed[twice][:1])[0][id]
            raise ValueError(f"candidates[{id!r}] gives the name {name!r} to rows that differ")

    def _read(self, column: Any, name: str, naming: bool) -> tuple[Real | Categorical, Array]:
        """A column's kind, and its values as numbers."""
        if self.named:
            if column.isna().any():
                row = column.isna().idxmax()
                raise ValueError(f"{name} has no value in row {row}: fill it in or drop the row")
            column = column.infer_objects()
            if naming:
                codes, choices = pd.factorize(column)
                return Name(list(choices)), codes
            if column.dtype.kind not in "iuf":
                if column.dtype != "category":
                    refuse_text_numbers(column, name)
                codes, choices = pd.factorize(column)
                advice = "with one for each of its values unless it is given as id="
                within_limit(len(choices), "inputs", f"{name}, {advice}")
                if not all(isinstance(c, str | int | float | np.generic) for c in choices):
                    raise ValueError(f"{name} must hold numbers or text, got {choices[0]!r}")
                return Categorical(list(choices)), codes
        values = floats(column, name)
        if column.dtype.kind in "iu" and np.abs(values).max() >= 2**53:
            raise ValueError(f"{name} has whole numbers too large for a float: drop or rescale it")
        kind = _Count if self.named and column.dtype.kind in "iu" else Real
        return kind(values.min(), values.max()), values

    def region(self, fixed: Array | None = None) -> Region:
        rows = self.listed
        if fixed is not None:
            for j in np.flatnonzero(~np.isnan(fixed)):
                rows = rows[np.abs(rows[:, j] - fixed[j]) <= self.cube.slack(fixed)[j]]
            if not len(rows):
                raise ValueError("no candidate of the pool has the fixed values")
        return Listing(self.cube, rows)

    def inside(self, rows: Array) -> Mask:
        """Rounding may take a candidate past the pool's least or greatest value."""
        inside = self.cube.inside(rows)
        for i in np.flatnonzero(~inside):
            inside[i] = Listing(self.cube, self.listed).original(rows[i]) >= 0
        return inside

    def completed(self, values: Any) -> Any:
        """A candidate's name stands for any of its values that are left out."""
        keys = set(values.keys()) if hasattr(values, "keys") else set()
        if not (kind := self.naming) or self.id not in keys or keys >= set(self.names):
            return values
        name = values[self.id]
        if name not in kind.codes:
            raise ValueError(f"the pool has no candidate called {name!r}")
        return self.dicts(self.listed[[kind.codes[name]]])[0] | dict(values)

    def input_warps(self) -> tuple[dict[int, Warp], Array]:
        input_warps, spans = {}, self.cube.spans.copy()
        for j in np.flatnonzero(~self.cube.choice[self.cube.source]).tolist():
            values = self.listed[:, self.cube.source[j]]
            if (warp := evening(values)) != Warp():
                input_warps[j], spans[j] = warp, np.ptp(warp(values))
        return input_warps, spans

    @property
    def naming(self) -> Name | None:
        """The kind of the `id` column, if there is one."""
        return next((kind for kind in self.inputs.values() if isinstance(kind, Name)), None)

    @property
    def candidates(self) -> Any:
        """The distinct candidates, as an array of shape (n, d), or a list of dicts."""
        return self.points(self.listed)

    def __len__(self) -> int:
        return len(self.listed)


def _distinct(rows: Array) -> Array:
    """The first of each set of equal rows. Hashing first spares a large pool several copies."""
    hashes = np.zeros(len(rows), dtype=np.uint64)
    for column in rows.T:
        hashes = hashes * np.uint64(1_000_003) ^ pd.util.hash_array(column + 0.0)
    suspects = np.flatnonzero(pd.Series(hashes).duplicated(keep=False))
    repeats = suspects[pd.DataFrame(rows[suspects]).duplicated().to_numpy()]
    return np.delete(rows, repeats, axis=0) if len(repeats) else rows
