"""The functions of ``lllkit.plot``, which draw with matplotlib."""
