"""The engine on Ray. `play` is the way in, and `internals` alone names what is private in Ray."""
