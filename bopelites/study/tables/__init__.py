"""A study's tables: their columns, and how the values that are told are read from them."""
