"""Results as documents: what they say, and how LaTeX and Markdown write it."""
