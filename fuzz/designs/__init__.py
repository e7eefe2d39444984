"""Instances that are built to come near the bounds of the paper's claims, where random ones stay far from them."""
