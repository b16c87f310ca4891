"""A method on a fixed suite of discs, and its scorecard."""
