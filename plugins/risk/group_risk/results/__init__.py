"""The parts of the output beside the total curve: rows for subsystems and areas, combinations and reductions."""
