"""One scheduler owns the clock, the incumbent and the bound. Workers take turns, and report to it."""
