"""Comparisons over all combinations of a case's swept values, in parallel and resumable."""
