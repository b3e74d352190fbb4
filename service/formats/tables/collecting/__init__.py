"""Reads the cells of tables whose readings are settled into members and pairs."""
