"""The parts of a greenhouse, each with its settings beside its equations."""
