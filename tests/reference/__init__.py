"""Small solvers written from the equations. They read a case's values and share no code with
platecheck: `python -m reference`, run in tests/, prints the computed values of `validate`."""
