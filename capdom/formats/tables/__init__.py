"""Tables with a header, as spreadsheets, pandas and OSMnx save them: their headers, their rows and their numbers."""
