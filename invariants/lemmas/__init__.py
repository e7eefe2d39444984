"""A user's own lemmas: how they are written, judged and loaded. docs/lemmas.md is their manual."""
