"""A blade's outline: reading it from a drawing or a mesh, and meshing the area within it."""
