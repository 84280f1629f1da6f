"""What the text of capstone.ipynb claims. See ../conftest.py."""

# After the cell with: def wary(
lead = curves["errors"][1] - curves["errors"][0]
assert (curves["interval"][1, 5:8] < 0).all() and (lead[10:16] > 0.5).all()
late = (total_errors(core.ejie, 20) - total_errors(wary, 20))[:, 10:16].mean(axis=1)
assert late.max() > 0.9 * late.sum()

# After the cell with: compare(wary, n_problems=100)
lead = curves["errors"][1] - curves["errors"][0]
assert -0.7 < lead[5:8].mean() < 0 < lead[10:16].mean() < 0.4
assert abs(lead[1:].mean()) < 0.2 and 7.3 < curves["errors"][1, 1:].mean() < 7.7

# After the cell with: def my_acquisition(
assert not curves["interval"].any()

# After the cell with: def my_acquisition(models, x):
import re
from pathlib import Path

import nbformat

page = "".join(cell.source for cell in nbformat.read(Path("capstone.ipynb"), 4).cells)
example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
names = {"core": core, "np": np}


def imagining(models, x, example=example, names=names):
    names.update(models=models, x=x)
    exec(example, names)
    return names["scores"]


core.bop_elites(core.PaperProblem(0), 1, acquisition=imagining)
assert np.isclose(names["later"].predict([4])[0], 15)
