"""The record of what became of every value and every mode, and the verdict that follows."""
