"""Reading mesh files into plain arrays, just as they were authored.

Each format has a reader. It raises ValueError with a cause that reads well after "cannot read it as
OBJ:", and finds other files only through `FileReferences`.
"""
