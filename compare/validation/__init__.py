"""The printed and published cases, recomputed."""
