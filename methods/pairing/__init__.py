"""The one pairing of values with modes: for methods, lists, shapes, diagnoses and tap tests."""
