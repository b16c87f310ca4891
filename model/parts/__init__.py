"""The tables of a case: materials, geometry, edges and loads."""
