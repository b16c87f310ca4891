"""Case files, units, tables and solvers' listings."""
