"""The method fem-ring: radial elements for a plain disc or a bushing, one harmonic at a time."""
