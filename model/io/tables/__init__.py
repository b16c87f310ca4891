"""Reading tables and solvers' listings of frequencies and temperatures."""
