"""Comparing calculations: the difference between two results, what explains it, and the replay of one."""
