"""`python -m h2map`."""

from h2map.cli import main

main()
