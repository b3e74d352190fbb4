"""Spreadsheets: files to sheets, sheets to tables, tables to an instance; and an answer to a sheet."""
