"""Grid models from other tools: PSS/E, PowerWorld, CGMES, UCTE, pandapower and PyPSA."""
