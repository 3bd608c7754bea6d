"""Chapter 6: every method on one panel of laws, and the limits of the recommended one."""
