"""What real outputs need: the default GP, its fit, warps, jumps, noise and the classifier."""
