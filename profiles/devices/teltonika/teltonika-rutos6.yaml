# Its sysObjectID is Net-SNMP's.
description: Teltonika RUT2 and RUT9 routers with firmware before RutOS 7, by SNMP
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: link-state

recognise:
  answers: 1.3.6.1.4.1.48690.2.8

objects:
  teltonika: 1.3.6.1.4.1.48690
  serial: { oid: teltonika.1.5, fixed: true }
  routerName: { oid: teltonika.1.7, fixed: true }
  simState: teltonika.2.1
  signal: { oid: teltonika.2.4, syntax: number }
  operator: teltonika.2.5
  connectionState: teltonika.2.7
  connectionType: teltonika.2.8
  temperature: { oid: teltonika.2.9, syntax: number }
  firmware: { oid: teltonika.2.14, fixed: true }

messages:
  - get: [routerName.0, serial.0, firmware.0, signal.0, temperature.0, operator.0, connectionType.0]
    identity: { manufacturer: Teltonika, model: $routerName, serial: $serial, firmware: $firmware }
    reading:
      - { name: Signal, like: rx-level, value: $signal }
      - { name: Temperature, like: celsius, value: $temperature, scale: 0.1 }
      - { name: Operator, like: state, value: $operator }
      - { name: Network, like: state, value: $connectionType }

  # A router that has never had a SIM uses a wired link.
  - get: [simState.0, connectionState.0]
    list: whole
    once: { simState: inserted }
    raise:
      - { state: $connectionState, good: connected, code: link-down, text: There is no mobile data }
      - { state: $simState, good: inserted, code: missing, text: The SIM is missing }

examples:
  - input: connectionState.0=disconnected simState.0=inserted
    expect: { kind: raise, type: link-down, text: There is no mobile data }
