"""Certificates that the lemma applies."""

from lllkit.criteria.certificate import Certificate
from lllkit.criteria.certifying import Comparison, certify, compare_criteria, critical_probability

__all__ = ["Certificate", "Comparison", "certify", "compare_criteria", "critical_probability"]
