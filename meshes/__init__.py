"""Building, reading, checking and refining meshes. Nothing here is public."""

__all__: list[str] = []
