"""CalculiX as an outside solver: a quadratic-shell deck, the run, and its results."""
