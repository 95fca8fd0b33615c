"""Judging other tools' numbers against a model's exact ones."""

from leslie.crosscheck.questions import CLAIMS, check
from leslie.crosscheck.report import Report, Result

__all__ = ["CLAIMS", "Report", "Result", "check"]
