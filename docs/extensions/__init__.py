"""What the site needs from Sphinx beyond its settings. ``conf.py`` lists these extensions."""
