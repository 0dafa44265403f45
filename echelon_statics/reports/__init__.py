"""Results as LaTeX, and audits as reports."""
