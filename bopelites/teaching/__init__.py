"""The book's live figures and its workshop. `bopelites.widgets` and `.workshop` offer them."""
