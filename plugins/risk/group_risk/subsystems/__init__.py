"""From the input to the subsystems that the methods solve, with refusals and warnings for what does not fit."""
