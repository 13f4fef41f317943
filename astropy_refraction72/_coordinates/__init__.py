"""The frames, their transforms, the hook and the converters."""
