name: gate
on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * *" # the nightly deep run
  workflow_dispatch:
permissions:
  contents: read
jobs:
  tests:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian 12, for its Coq
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run
  macos: # all that starts other processes for a user's code
    if: github.event_name != 'schedule'
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: make install
      - run: >-
          .venv/bin/pytest -q -n auto tests/fuzz/lemmas tests/fuzz/engine tests/fuzz/test_api.py
          tests/invariants/lemmas tests/invariants/test_platforms.py
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: pip install -c constraints.txt .
      - run: capdom gate --junit gate.xml --html gate.html ${{ github.event_name == 'schedule' && '--deep' || '' }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: gate-report
          path: |
            gate.xml
            gate.html
            capdom-findings/
  faults:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - run: pip install -c constraints.txt .
      - run: capdom faults
