"""What the text of 13-noise.ipynb claims. See ../conftest.py."""

# After the cell with: def expected_probability(distance, readings, noise_sd=2):
assert round(expected_probability(2, 4), 2) == 0.92

# After the cell with: def searched(noisy, seed):
naive, reread, aware, perfect = scores["delivered"]
assert scores["reported"].iloc[0] > perfect > aware > reread > naive + 10
