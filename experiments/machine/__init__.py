"""The machine that a command runs on: its memory, CPUs, signals and terminal."""
