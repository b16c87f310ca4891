"""The method fem-ring: radial elements for a plain disc or a bushing, a harmonic at a time."""
