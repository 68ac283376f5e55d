"""Reading and writing tables: CSV, workbooks and what systems save in their name."""
