"""The options that these commands share."""

import click

jobs_option = click.option("--jobs", type=click.IntRange(1, 1024), help="Worker processes.  [default: all cores]")
VALUES = "any, whole, ordinary, weighted (dominating set) or plain (dominating set)"
limits_option = click.option("--limits", is_flag=True, help="Give the vertices min_copies and max_copies.")
