"""The exit statuses of the `riskportal` command."""

SUCCEEDED = 0
FAILED = 1
BAD_INPUT = 2
# A shell gives a program that a signal ended 128 plus the signal's number, and Ctrl-C is signal 2.
INTERRUPTED = 130
