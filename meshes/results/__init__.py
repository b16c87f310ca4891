"""Reading mode shapes from the result files of other solvers and of tests."""
