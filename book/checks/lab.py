"""What the text of lab.ipynb claims. See ../conftest.py."""

# After the cell with: elites = opt.elites.set_index("label")
every = pd.DataFrame(bop.RandomSearch(recipes, grades).ask(574))
assert len(every.drop_duplicates()) == 574 and len(elites) == 5
life, hardness, cures = truth(every)
best = life[cures].groupby(grades.index(hardness[cures])).max()
life, hardness, _ = truth(opt.elites)
in_grade = grades.index(hardness) == opt.elites["niche"].to_numpy()
assert life[in_grade].sum() > 0.9 * best.sum()
assert opt.history[18:].duplicated(list(recipes.names)).any()
