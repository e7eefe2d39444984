"""Where instances come from, and what is done with a failure."""
