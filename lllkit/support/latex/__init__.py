"""Writing LaTeX: text that is always escaped, numbers and formulas, paragraphs and tables."""
