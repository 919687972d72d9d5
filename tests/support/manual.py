"""The code blocks of a page of the manual. One whose first line names a file is that file."""

import re
import textwrap

BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"(?:#|\{#) ([\w/.]+\.\w+)(?: #\})?\n")


def blocks(page):
    return [(kind, textwrap.dedent(text)) for _, kind, text in BLOCK.findall(page.read_text())]
