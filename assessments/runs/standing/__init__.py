"""Whether a result still follows from what stands: stale marks, their forecast, and what a refresh renews."""
