# The adapter has the standard UPS-MIB, and gives that MIB's OID as its sysObjectID.
description: UPSes with a Generex CS121 or CS141 adapter
checked: "Recording: a CS141's readings. MIB only: faults and traps"
extends: ups
recognise:
  sysDescr: [CS121, CS141]

examples:
  - input: upsBatteryStatus.0=3
    expect: { kind: raise, type: battery, severity: critical }
