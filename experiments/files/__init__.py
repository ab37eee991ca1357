"""What we write and read back: whole or not at all, and never over something that matters."""
