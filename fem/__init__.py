"""The finite-element side, on scikit-fem. It is reached by the methods' names."""

__all__: list[str] = []
