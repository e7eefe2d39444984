"""Claims about capdom itself: the models describe the code, the oracles agree, and related runs relate."""
