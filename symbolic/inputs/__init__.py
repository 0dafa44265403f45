"""What users give, in SymPy or in other notations, as claim text. None of it is trusted."""
