"""Points and results on their way in and out, and the columns of every table."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..checks import LARGEST, as_named, by_name, floats, matrix, named_columns
from ..maths.niches import Niches
from ..notation import Array, Indices
from ..spaces.frames import as_pandas
from ..spaces.inputs import Categorical, Name, Real
from ..spaces.misread import without_totals
from ..spaces.sheet_values import (
    blank,
    find_choice,
    folded,
    marks_shown,
    read_choice,
    read_number,
    readings,
)
from ..spaces.space import Space
from .records import Info, Missing
from .statuses import marked_failed

RESERVED = ("objective", "objective_std", "niche", "label", "probability", "status", "reason")
Lines = list[tuple[Any, dict[str, Any]]]  # each row's index, and its cells by header


class Results(NamedTuple):
    """What a table says of each of its rows."""

    rows: Array
    outputs: Array
    reasons: list[str]
    marked_failed: list[bool]
    info: list[Info]


class Columns:
    """The column of each input and output. A taken name gains " (input)" or " (feature)"."""

    def __init__(self, space: Space, niches: Niches, minimize: bool = False) -> None:
        self.space, self.niches, self._minimize = space, niches, minimize
        # For an algorithm, more is always better. This turns outputs to that form and back.
        self.sign = np.r_[-1.0 if minimize else 1.0, np.ones(len(niches.names))]
        self.inputs = [f"{n} (input)" if n in RESERVED else n for n in space.names]
        self.outputs, taken = ["objective"], {*RESERVED, *self.inputs}
        for name in niches.names:
            while taken & {name, f"{name}_std"}:
                name += " (feature)"
            self.outputs.append(name)
            taken |= {name, f"{name}_std"}
        self.taken = taken

    def under(self, niches: Niches) -> "Columns":
        """Columns for other niches, whose features are matched by name if they have names."""
        names = self.niches.names
        if not isinstance(niches, Niches) or len(niches.names) != len(names):
            raise ValueError(f"niches must be a Niches over {list(names)}, got {niches!r}")
        if niches.unnamed:
            niches = niches.renamed(names)
        if set(niches.names) != set(names):
            raise ValueError(f"niches must be over {list(names)}, got {list(niches.names)}")
        cuts = dict(zip(niches.names, niches.boundaries)) | niches.classes
        niches = Niches({name: cuts[name] for name in names}, labels=niches.labels)
        if niches.classes != self.niches.classes:
            raise ValueError(f"niches must have the study's classes, {self.niches.classes}")
        return Columns(self.space, niches, self._minimize)

    def table(
        self, rows: Array, outputs: Array, niche: Indices, std: Array | None = None, **more: Any
    ) -> pd.DataFrame:
        """Inputs, outputs in the user's sign with any deviations, niche, label, and `more`."""
        data: dict[str, Any] = {}
        for column, (name, values) in zip(self.inputs, self.space.columns(rows).items()):
            mixed = len({type(value) for value in values}) > 1
            keep = mixed and isinstance(self.space.inputs[name], Categorical)
            data[column] = pd.Series(values, dtype=object if keep else None)
        for j, column in enumerate(self.outputs):
            data[column] = outputs[:, j] * self.sign[j]
            if j and (name := self.niches.names[j - 1]) in self.niches.classes:
                data[column] = [self.niches.value(name, code) for code in data[column]]
            elif std is not None:
                data[f"{column}_std"] = std[:, j]
        labels = {c: self.niches.label(c) for c in set(niche.tolist()) - {-1}}
        data["niche"] = pd.arrays.IntegerArray(niche.astype(np.int64), niche < 0)
        data["label"] = [labels.get(c) for c in niche.tolist()]
        return pd.DataFrame(data | more)

    def rows(self, x: Any, name: str = "x") -> Array:
        """Check one point, several or a table of them, and return them as rows."""
        x = as_pandas(x)
        if not isinstance(x, pd.DataFrame) or not self.space.goes_by(x.columns):
            return self._bounded(self.space.rows(x, name), name)
        # With no results beside it, an input may also go by its own name.
        wanted = [c if c in x else n for c, n in zip(self.inputs, self.space.names)]
        headers = self._present(x, wanted)
        lines = _cells(x, list(headers), name)
        points = _points_known(lines, self._numeric(headers))
        return self._bounded(self._inputs(lines, headers, points), name)

    def _bounded(self, rows: Array, name: str) -> Array:
        for i, j in np.argwhere(np.abs(rows) > LARGEST):
            where = f"{name}[{self.space.names[j]!r}]"
            raise ValueError(f"{where} must be within ±{LARGEST}, got {rows[i, j]}")
        return rows

    def others(self, table: pd.DataFrame) -> list[str]:
        """The table's headers that are not those of `history` or `elites`."""
        own = {folded(header) for header in self.taken}
        return [h for h in table.columns if isinstance(h, str) and folded(h) not in own]

    def with_result_columns(self, table: pd.DataFrame, known: Collection[int]) -> pd.DataFrame:
        """The table, with empty columns for the results if it is a plan that has none."""
        headers = [header for j, header in enumerate(self.outputs) if j not in known]
        if any(_find_column(table, header, self.inputs) is not None for header in headers):
            return table
        if others := self.others(table):
            raise ValueError(
                f"history has no column for {headers}. If some of {others} are results, rename "
                "them. If the table is only a plan, add the columns and leave them empty."
            )
        return table.assign(**dict.fromkeys(headers, np.nan))

    def read(self, table: pd.DataFrame, known: Collection[int], info: Any = None) -> Results:
        """A table's results, with the columns named in `info`. Known features may be left out."""
        measured = {j: column for j, column in enumerate(self.outputs) if j not in known}
        for j, column in measured.items():  # a feature that is also an input needs no second column
            plain = column.removesuffix(" (feature)")
            if plain in self.inputs and _find_column(table, column, self.inputs) is None:
                measured[j] = plain
        noted = [] if info is None else [info] if isinstance(info, str) else list(info)
        if isinstance(info, Mapping) or not all(isinstance(header, str) for header in noted):
            raise ValueError(f"with a table, info must be the names of columns, got {info!r}")
        headers = self._present(table, self.inputs)
        needed = [*headers, *measured.values()]
        choices = {c for kind in self.space.inputs.values() for c in getattr(kind, "known", [])}
        choices |= {word for words in self.niches.classes.values() for word in words}
        table = without_totals(table, "x", choices)
        lines = _cells(table, needed, "x", noted, optional=["status", "reason"])
        for _, line in lines:
            if _filled_in_since(line, measured.values()):
                line["status"] = line["reason"] = None
        with_values = [any(not blank(line[c]) for c in measured.values()) for _, line in lines]
        failed = marked_failed([line.get("status") for _, line in lines], with_values)
        good = [not each for each in failed]
        classes = {j: self.niches.classes.get(name) for j, name in enumerate(self.niches.names, 1)}
        numeric = self._numeric(headers)
        numeric += [column for j, column in measured.items() if not classes.get(j)]
        points = _points_known([line for line, ok in zip(lines, good) if ok], numeric)
        outputs = np.full((len(lines), len(self.outputs)), np.nan)
        for i, (j, column) in product(np.flatnonzero(good), measured.items()):
            cell, where = lines[i][1][column], _where(column, lines[i][0])
            if not (words := classes.get(j)):
                outputs[i, j] = floats(read_number(cell, where, points), where, finite=False)
            elif not blank(cell) or _is_among(cell, words):  # "none" may be a class
                outputs[i, j] = words.index(read_choice(cell, words, where))
        written = (line.get("reason") for _, line in lines)
        reasons = ["" if blank(reason) else str(reason).strip() for reason in written]
        kept = [{header: line[header] for header in noted} for _, line in lines]
        rows = self._bounded(self._inputs(lines, headers, points), "x")
        return Results(rows, _modellable(outputs), reasons, failed, kept)

    def faults(self, outputs: Array, missing: Missing = "failed") -> str:
        """In words, which of one result's outputs are not finite."""
        return ", ".join(
            f"{name} was not measured" if missing == "unmeasured" else f"{name} was {value}"
            for name, value in zip(self.outputs, outputs)
            if not np.isfinite(value)
        )

    def _present(self, table: pd.DataFrame, headers: Sequence[str]) -> dict[str, str]:
        """The input under each header. Beside a pool's names, only the columns that are there."""
        named = self.space.cube.unseen
        return {
            header: name
            for header, name, naming in zip(headers, self.space.names, named)
            if naming or not named.any() or _find_column(table, header, headers) is not None
        }

    def _numeric(self, headers: Mapping[str, str]) -> list[str]:
        return [h for h, name in headers.items() if isinstance(self.space.inputs[name], Real)]

    def _inputs(self, lines: Lines, headers: Mapping[str, str], points: bool) -> Array:
        rows = np.empty((len(lines), len(self.inputs)))
        for row, (index, line) in zip(rows, lines):
            values = {}
            for header, name in headers.items():
                kind, cell, where = self.space.inputs[name], line[header], _where(header, index)
                if isinstance(kind, Name):
                    found = [cell] if cell in kind.codes else find_choice(cell, kind.choices)
                    values[name] = read_choice(cell, found, where) if found else cell
                elif isinstance(kind, Categorical):
                    values[name] = read_choice(cell, kind.known, where)
                elif (number := read_number(cell, where, points)) is None:
                    raise ValueError(f"{where} is empty, and an input cannot be")
                else:
                    values[name] = number
                kind.code(values[name], where)
            row[:] = self.space.rows(values)[0]
        return rows

    def results(self, n: int, objective: Any, features: Any, known: Collection[int]) -> Array:
        """The outputs of `n` points, from `tell`'s arguments. Known features may be left out."""
        outputs = np.full((n, len(self.outputs)), np.nan)
        if objective is not None:
            values = floats(objective, "objective", finite=False)
            if values.size != n or values.shape[1:] not in [(), (1,)]:
                raise ValueError(f"objective must have shape ({n},) to match x, got {values.shape}")
            outputs[:, 0] = values.ravel()
        every = dict(enumerate(self.niches.names, start=1))
        measured = {j: name for j, name in every.items() if j not in known}
        if features is ... and measured and np.isfinite(outputs[:, 0]).any():
            raise ValueError(f"features are missing: give {list(measured.values())}, or None")
        if features is not None and features is not ... and measured and n:
            ordered = _in_order(features, every, measured, self.niches)
            values = floats(ordered, "features", finite=False)
            if values.ndim == 0 and not np.isfinite(values):  # one NaN stands for them all
                values = np.full((n, len(every)), values)
            given = every if values.size == n * len(every) else measured
            values = matrix(values, len(given), "features")
            if len(values) != n:
                raise ValueError(f"features must have {n} rows to match x, got {len(values)}")
            outputs[:, list(given)] = values
        return _modellable(outputs)


def _cells(
    table: pd.DataFrame,
    needed: Sequence[str],
    name: str,
    noted: Sequence[str] = (),
    optional: Sequence[str] = (),
) -> Lines:
    """The rows that have anything in the `needed` columns. The `noted` ones must exist too."""
    required = [*needed, *noted]
    found = {header: _find_column(table, header, required) for header in [*required, *optional]}
    if missing := [header for header in required if found[header] is None]:
        raise ValueError(
            f"{name} has no column for {missing}; it has {list(table.columns)}. If those are not "
            "the file's headers, read it with bop.read_table."
        )
    columns = {  # tolist would hide that a number was a float32
        header: list(c.to_numpy(na_value=np.nan)) if c.dtype.kind == "f" else c.tolist()
        for header, c in found.items()
        if c is not None
    }
    lines = [dict(zip(columns, cells)) for cells in zip(*columns.values())]
    return [
        (index, line)
        for index, line in zip(table.index, lines)
        if not all(pd.isna(line[header]) or not folded(line[header]) for header in needed)
    ]


def _find_column(table: pd.DataFrame, name: str, others: Sequence[str]) -> pd.Series | None:
    """The column called `name`, whatever its case and spaces, unless one of `others` is meant."""
    headers = [str(header).strip() for header in table.columns]
    found = [
        j
        for j, header in enumerate(headers)
        if folded(name) in (folded(header), folded(header).removesuffix(".1"))  # pandas' repeat
        and (header == name or header not in others)
    ]
    if len(found) > 1:
        raise ValueError(f"the table has {len(found)} columns for {name!r}: keep one of them")
    return table.iloc[:, found[0]] if found else None


def _points_known(lines: Lines, numeric: Sequence[str]) -> bool:
    """Whether the numbers that are text show a point to be the decimal mark.

    A cell that is no number at all is refused first: it is why its neighbours are still text.
    """
    texts = [(line[h], h, i) for i, line in lines for h in numeric if isinstance(line[h], str)]
    for cell, header, index in texts:
        if not readings(cell):
            read_number(cell, _where(header, index))
    return marks_shown([cell for cell, _, _ in texts]) == {"."}


def _filled_in_since(line: dict[str, Any], outputs: Iterable[str]) -> bool:
    """Whether a row of an exported history has gained a value that its reason says it lacks."""
    complaints = str(line.get("reason")).split(", ")
    return any(
        not blank(line[name]) and {f"{name} was nan", f"{name} was not measured"} & set(complaints)
        for name in outputs
    )


def _is_among(cell: Any, words: Sequence[str]) -> bool:
    return isinstance(cell, str) and folded(cell) in map(folded, words)


def _where(header: str, index: Any) -> str:
    return f"column {header!r}, row {index},"


def _in_order(
    features: Any, every: dict[int, str], measured: dict[int, str], niches: Niches
) -> Any:
    """Features that came by name, in a row, a table or a list of rows, as plain numbers.

    In a list of rows, None stands for a row in which nothing was measured.
    """
    features = as_named(features, every.values())
    columns = named_columns(features)
    if columns and not set(columns).isdisjoint(every.values()):
        features = columns
    if isinstance(features, list | tuple) and any(
        np.iterable(row) and not isinstance(row, str) for row in features
    ):
        rows = [
            None if row is None else _in_order(row, every, measured, niches) for row in features
        ]
        first = next(row for row in rows if row is not None)
        return [np.full(np.shape(first), np.nan) if row is None else row for row in rows]
    keys = list(features.keys()) if hasattr(features, "keys") else []
    if not isinstance(features, Mapping) and not any(isinstance(key, str) for key in keys):
        if not niches.classes or (isinstance(features, float) and np.isnan(features)):
            return features
        full = np.shape(np.array(features, dtype=object))[-1:] == (len(every),)
        return niches.coded(features, list((every if full else measured).values()))
    spare = set(every.values()) - set(measured.values())
    named = {key: niches.code(key, features[key]) for key in keys if key not in spare}
    ordered = by_name(named, list(measured.values()), "features")
    return floats(ordered, "features", finite=False).T


def _modellable(outputs: Array) -> Array:
    if np.any(np.isfinite(outputs) & (np.abs(outputs) > LARGEST)):
        raise ValueError(f"objective and features must be within ±{LARGEST}; tell None on failure")
    return outputs
