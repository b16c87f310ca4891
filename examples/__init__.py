"""Case files of the papers' saws, shafts and bushings. See `platecheck new --example`."""
