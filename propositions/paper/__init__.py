"""The paper's claims, systems and tables, as data."""
