"""What a run gives: time series, summary, plots and report."""

from vg_sym.results.result import Result, read_summary

__all__ = ["Result", "read_summary"]
