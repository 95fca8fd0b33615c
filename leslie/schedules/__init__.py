"""Rates by age class, however they were given, and what is known of those not yet read."""

from leslie.schedules.formula import Formula, horner
from leslie.schedules.promise import Envelope, Promise
from leslie.schedules.rates import Rates, Schedule, Walk

__all__ = ["Envelope", "Formula", "Promise", "Rates", "Schedule", "Walk", "horner"]
