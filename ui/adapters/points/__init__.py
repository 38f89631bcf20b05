"""Point lists in workbooks and text files."""
