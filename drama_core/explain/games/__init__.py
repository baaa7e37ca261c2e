"""The games, alone and in a room."""
