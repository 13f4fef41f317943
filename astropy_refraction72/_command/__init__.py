"""The command ``refraction72``: its options, their spellings, and its plot."""
