"""Results as text, JSON and a report to hand in."""

from .output import as_json, as_junit, as_text, write_report

__all__ = ["as_json", "as_junit", "as_text", "write_report"]
