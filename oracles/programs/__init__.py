"""A user's own integer program: how it is typed, and how it is solved exactly. docs/programs.md is the manual."""
