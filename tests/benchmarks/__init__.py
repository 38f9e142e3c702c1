"""The parts of `make bench`. A module with `run(scratch)` is one; `scratch` is a folder that they all share."""
