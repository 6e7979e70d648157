"""The audit's own statement of each kind of device. A new kind is one file, named in `DEVICES`."""

from solver.audit.devices.links import Links
from solver.audit.devices.renewables import Renewables
from solver.audit.devices.resource import Resource
from solver.audit.devices.storage import Storage
from solver.audit.devices.units import Units

DEVICES: tuple[type[Resource], ...] = (Units, Renewables, Storage, Links)
