"""The finite-element side, built on scikit-fem. Users reach it through the names of its methods."""

__all__: list[str] = []
