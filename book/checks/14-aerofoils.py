"""What the text of 14-aerofoils.ipynb claims. See ../conftest.py."""

# After the cell with: fair = sobol.history
assert effects["lift"].min() > 0.07
assert effects["moment"]["front"] > 0 > -0.02 > effects["moment"][1:].max()
assert opt.qd_score > sobol.qd_score and len(fair) < 600 and len(worked) > 90
