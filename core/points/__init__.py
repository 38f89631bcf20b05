"""Point lists in text and spreadsheet files."""
