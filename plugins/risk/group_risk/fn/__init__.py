"""What an FN curve is made of: subsystems, their total fatalities, the spread around a total, and the C-value."""
