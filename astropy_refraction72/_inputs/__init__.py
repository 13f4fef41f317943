"""What users pass in: units, masks, ranges, weather and files."""
