from lllkit.profiles.where import Where as Range

__all__ = ["Range"]
