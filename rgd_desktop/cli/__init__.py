"""The `rgd` command line: one module a command. No command imports Qt."""
