"""What a study is made of: proposals, results and their notes, as plain values."""
