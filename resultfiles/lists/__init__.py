"""Lists of frequencies: solver listings, tables, workbooks and values in memory."""
