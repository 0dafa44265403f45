"""A planner's questions about one system, answered without SymPy."""
