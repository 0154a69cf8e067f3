"""Ready-made spaces."""

from lllkit.build.clauses import cnf

__all__ = ["cnf"]
