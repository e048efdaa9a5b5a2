"""Schedules, signals and controllers: the discrete events at each time step."""
