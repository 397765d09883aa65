"""The published formulas for waves, run-up, overtopping and overflow. They know nothing of the input."""
