"""The reference implementation from outside: its stages in the user's own nodes, and variants of it."""
