"""Designing a saw's tensioning, and inferring it from a tap test."""
