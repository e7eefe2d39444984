"""For every choice, and in expectation. docs/choices.md is the manual.

Code is run again and again down the tree of its decisions, which is stateless model checking (walk.py). `choose` is a
branch of that tree, a random draw is a branch with a weight, and so is a comparison of two traced numbers.
"""
