"""Reads the health of servers with OpenStack's sushy, and prints it as a JSON list.

Usage: redfish-sushy.py USER PASSWORD CA_FILE URL...
"""
import json
import logging
import sys

import sushy
from sushy import exceptions
from sushy.resources import base, common

logging.disable(logging.CRITICAL)
user, password, ca, *urls = sys.argv[1:]


class Module(base.ResourceBase):
    """sushy has no class for a memory module."""

    status = common.StatusField("Status")


def attempt(read):
    try:
        return read()
    except (exceptions.SushyError, TypeError):
        # Some links lead nowhere, and sushy wants some fields that real firmware leaves out.
        return None


def members(collection):
    whole = attempt(collection)
    each = [attempt(lambda: whole.get_member(path)) for path in (whole.members_identities if whole else [])]
    return [member for member in each if member]


def read(url):
    service = sushy.Sushy(url, username=user, password=password, verify=ca)
    found = {"readings": [], "health": {}}

    def note(resource):
        health = resource.status and resource.status.health
        found["health"][resource.path.rstrip("/")] = health and health.value

    def measure(sensors, field):
        for sensor in sensors or []:
            state = sensor.status and sensor.status.state
            if not state or state.value not in ("Absent", "Disabled", "UnavailableOffline"):
                found["readings"].append([sensor.name, getattr(sensor, field)])

    for system in members(service.get_system_collection):
        note(system)
        for processor in members(lambda: system.processors):
            note(processor)
        memory = system.json.get("Memory", {}).get("@odata.id")
        listed = memory and attempt(lambda: service._conn.get(memory).json())
        for link in listed["Members"] if listed else []:
            note(Module(service._conn, link["@odata.id"]))
        for storage in members(lambda: system.storage):
            for path in attempt(lambda: storage.drives_identities) or []:
                attempt(lambda: note(storage.get_drive(path)))
            members(lambda: storage.volumes)
    for chassis in members(service.get_chassis_collection):
        note(chassis)
        thermal = "Thermal" in chassis.json and attempt(lambda: chassis.thermal)
        if thermal:
            measure(thermal.temperatures, "reading_celsius")
            measure(thermal.fans, "reading")
        power = "Power" in chassis.json and attempt(lambda: chassis.power)
        if power:
            found["readings"] += [[each.get("Name"), each.get("ReadingVolts")] for each in power.json.get("Voltages", []) if each.get("Status", {}).get("State") != "Absent"]
    members(service.get_manager_collection)
    service._auth.close()
    return found


json.dump([read(url) for url in urls], sys.stdout)
