"""The window's frame: its commands, menus, status bar and look."""
