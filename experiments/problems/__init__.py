"""The problems that can be asked, and the checks of their answers."""
