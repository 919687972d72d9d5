"""`python -m forecourt`"""

from forecourt.cli.main import main

main(prog_name="forecourt")
