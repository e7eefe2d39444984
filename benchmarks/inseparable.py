"""`inseparable.py FOLDER FILE|SIZE...` writes each instance there with inseparable demand, for quality.py."""

import sys
from dataclasses import replace
from pathlib import Path

from families import delaunay

import capdom

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for source in sys.argv[2:]:
        instance = delaunay(int(source)) if source.isdecimal() else capdom.read_instance(source)
        name = f"delaunay_{source}" if source.isdecimal() else Path(source).name
        capdom.write_instance(replace(instance, inseparable=True), folder / f"{name}.json")
