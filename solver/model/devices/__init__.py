"""One file a device. docs/model.md has the equations, under the names that they have here."""

from solver.model.devices.links import add_links
from solver.model.devices.quick_start import add_quick_start
from solver.model.devices.renewables import add_renewables
from solver.model.devices.storage import add_storage
from solver.model.devices.units import add_units

DEVICES = (add_units, add_quick_start, add_renewables, add_storage, add_links)
