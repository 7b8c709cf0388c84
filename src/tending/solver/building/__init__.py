"""Methods that build a plan from nothing, one job after another."""
