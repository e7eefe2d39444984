"""Pairs of ids with values: edge tables, and tables or matrices of distances.

`finding` tells how a text lists its pairs, `scanning` keeps those that are edges, `questions` asks what the options
leave open, and `assembling` makes the instance.
"""
