"""Reading tables of text, such as a table of temperatures."""
