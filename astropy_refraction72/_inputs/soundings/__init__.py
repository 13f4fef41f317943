"""Soundings: from the text of a file to checked levels."""
