"""Mesh files as plain arrays, just as they were authored.

`reading` hands a file to the reader of its format. A reader raises ValueError with a cause that
reads well after "cannot read it as OBJ:", and reaches other files only through `references`.
"""
