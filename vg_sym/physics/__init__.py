"""Pure sympy functions, shared by all families. Each argument states its unit."""
