"""Compiles a symbolic system with CasADi and steps it through time. Knows no greenhouses."""
