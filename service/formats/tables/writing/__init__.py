"""An answer as a CSV file or a workbook."""
