"""Methods that users bring: Python functions, from a program, a file or a plug-in."""
