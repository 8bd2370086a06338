"""Questions in the formats that an LMS imports."""
