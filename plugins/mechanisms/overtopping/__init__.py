"""Height: wave overtopping and overflow."""
