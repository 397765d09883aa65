"""The failure probability: of each situation by FORM, and per year over water levels and load combinations."""
