"""Where a search may go and which niches it fills, from the user's terms to numbers and back."""
