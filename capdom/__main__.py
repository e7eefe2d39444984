"""`python -m capdom` is the `capdom` command."""

from capdom.cli import main

if __name__ == "__main__":
    main()
