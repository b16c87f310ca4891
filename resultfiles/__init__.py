"""Reading the results of other programs and of tests. Nothing here is public."""

__all__: list[str] = []
