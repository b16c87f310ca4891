"""Methods by name: the registry, choosing modes, and solving by any one of them."""

__all__: list[str] = []
