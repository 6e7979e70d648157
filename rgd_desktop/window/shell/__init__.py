"""The window's frame: its commands, menus, banners, status bar and look."""
