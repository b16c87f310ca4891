"""Judging what another solver or a test found: lists of frequencies, and files with shapes."""
