"""Casualties and damage of one flood simulation."""
