"""Prints each entry of an archive: its name, a newline and its content."""

import shutil
import sys
import zipfile

with zipfile.ZipFile(sys.argv[1]) as archive:
    for entry in archive.infolist():
        sys.stdout.buffer.write(entry.filename.encode() + b"\n")
        with archive.open(entry) as content:
            shutil.copyfileobj(content, sys.stdout.buffer, 1 << 20)
