description: DPS Telecom NetGuardian site monitors
checked: MIB only
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.2682.1.2
  answers: 1.3.6.1.4.1.2682.1.2

objects:
  dpsRTU: 1.3.6.1.4.1.2682.1.2
  dpsRTUPointSet: dpsRTU.0.20
  dpsRTUPointClr: dpsRTU.0.21
  dpsRTUsumPSet: dpsRTU.0.101
  dpsRTUsumPClr: dpsRTU.0.102
  dpsRTUcomFailed: dpsRTU.0.103
  dpsRTUcomRestored: dpsRTU.0.104
  dpsRTUModel: { oid: dpsRTU.1.2, fixed: true }
  dpsRTUFirmwareVersion: { oid: dpsRTU.1.3, fixed: true }
  dpsRTUCAddress: dpsRTU.3.2
  dpsRTUAPort: dpsRTU.5.1.1
  dpsRTUAAddress: dpsRTU.5.1.2
  dpsRTUADisplay: dpsRTU.5.1.3
  dpsRTUAPoint: dpsRTU.5.1.4
  dpsRTUAPntDesc: { oid: dpsRTU.5.1.5, fixed: true }
  dpsRTUAState: dpsRTU.5.1.6

maps:
  state: { dpsRTUPointSet: Alarm, dpsRTUPointClr: Clear }

messages:
  - trap: dpsRTUcomFailed
    raise: { code: communication, operatorClears: true }

  - trap: dpsRTUcomRestored
    clear: { code: communication }

  - trap: [dpsRTUsumPSet, dpsRTUsumPClr]
    ignore: true

  # The MIB declares one object for the address in a trap that sets a point, and another in a clear.
  - trap: [dpsRTUPointSet, dpsRTUPointClr]
    resource: point/$dpsRTUAPort.$dpsRTUAAddress.$dpsRTUADisplay.$dpsRTUAPoint
    has: dpsRTUAAddress
    raise:
      - { state: "${trap:state}", good: Clear, code: "${dpsRTUAPntDesc:kind|contact}",
          text: $dpsRTUAPntDesc, qualifier: "" }

  - trap: [dpsRTUPointSet, dpsRTUPointClr]
    resource: point/$dpsRTUAPort.$dpsRTUCAddress.$dpsRTUADisplay.$dpsRTUAPoint
    has: dpsRTUCAddress
    raise:
      - { state: "${trap:state}", good: Clear, code: "${dpsRTUAPntDesc:kind|contact}",
          text: $dpsRTUAPntDesc, qualifier: "" }

  # Each point may also have traps of its own.
  - trap: any
    resource: point/$dpsRTUAPort.$dpsRTUAAddress.$dpsRTUADisplay.$dpsRTUAPoint
    has: [dpsRTUAAddress, dpsRTUAState]
    raise:
      - { state: $dpsRTUAState, good: Clear, fault: [Alarm, Set],
          code: "${dpsRTUAPntDesc:kind|contact}", text: $dpsRTUAPntDesc, qualifier: "" }

  - trap: any
    resource: point/$dpsRTUAPort.$dpsRTUCAddress.$dpsRTUADisplay.$dpsRTUAPoint
    has: [dpsRTUCAddress, dpsRTUAState]
    raise:
      - { state: $dpsRTUAState, good: Clear, fault: [Alarm, Set],
          code: "${dpsRTUAPntDesc:kind|contact}", text: $dpsRTUAPntDesc, qualifier: "" }

  - walk: [dpsRTUAState, dpsRTUAPntDesc]
    resource: point/$index
    list: whole
    raise:
      - { state: $dpsRTUAState, good: Clear, fault: [Alarm, Set],
          code: "${dpsRTUAPntDesc:kind|contact}", text: $dpsRTUAPntDesc, qualifier: "" }

  - get: [dpsRTUModel.0, dpsRTUFirmwareVersion.0]
    identity: { manufacturer: DPS Telecom, model: $dpsRTUModel, firmware: $dpsRTUFirmwareVersion }

examples:
  - input: |
      dpsRTUAState.99.1.1.3=Alarm dpsRTUAPntDesc.99.1.1.3="Shelter door"
      dpsRTUPointClr dpsRTUAPort.99.1.1.3=99 dpsRTUCAddress.0=1 dpsRTUADisplay.99.1.1.3=1 dpsRTUAPoint.99.1.1.3=3 dpsRTUAPntDesc.99.1.1.3="Shelter door"
    expect:
      - { kind: raise, type: door, severity: minor, text: Shelter door }
      - { kind: clear, type: door }
