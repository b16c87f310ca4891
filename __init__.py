"""Cross-validation of Galerkin methods against finite elements for discs, shafts and bushings."""

__version__ = "0.4.0"
