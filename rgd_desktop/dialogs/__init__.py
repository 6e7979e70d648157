"""Dialogs. Each gets frozen inputs and gives back a frozen answer."""
