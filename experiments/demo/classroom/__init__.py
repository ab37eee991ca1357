"""The game in which the students are the players."""
