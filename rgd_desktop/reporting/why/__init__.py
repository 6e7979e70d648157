"""Why a schedule is as it is: its limits, caps, prices, calls and outages, as tables."""
