"""A blade by its outline alone: from a drawing or from a mesh, and to a mesh of our own."""
