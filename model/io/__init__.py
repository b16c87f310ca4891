"""Reading case files, units and tables, and writing files and progress."""
