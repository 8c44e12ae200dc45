# The radio's own alarm table is in a MIB that was not at hand. These alarms compare its readings
# with the thresholds that are set in it.
description: Huawei OptiX RTN microwave radios
checked: >-
  Recording: an RTN 905's readings and thresholds. There was no MIB for boards or the alarm table,
  so traps are events
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.2011.2.25
  answers: 1.3.6.1.4.1.2011.2.25.4

objects:
  optixODU: 1.3.6.1.4.1.2011.2.25.4.40.4.10
  optixRtnOduActualTxFreq: { oid: optixODU.20.1.3, fixed: true }
  optixRtnOduActualRxFreq: { oid: optixODU.20.1.4, fixed: true }
  optixRtnOduRxPowerLowTH: { oid: optixODU.30.1.6, fixed: true }
  optixRtnOduActualTxPower: optixODU.30.1.8
  optixRtnOduActualRxPower: optixODU.30.1.9
  optixBoardEntry: 1.3.6.1.4.1.2011.2.25.4.30.14.1.1.1
  optixBoardName: { oid: optixBoardEntry.2, fixed: true }
  optixBoardTemperatureHigh: { oid: optixBoardEntry.3, syntax: number, fixed: true }
  optixBoardTemperature: { oid: optixBoardEntry.5, syntax: number }

messages:
  - get: sysDescr.0
    identity: { manufacturer: Huawei }

  - walk: [optixRtnOduActualRxPower, optixRtnOduRxPowerLowTH, optixRtnOduActualTxPower,
           optixRtnOduActualTxFreq, optixRtnOduActualRxFreq]
    resource: odu/$index1
    label: ODU $index1
    list: whole
    raise:
      - { state: $optixRtnOduActualRxPower, code: rx-level, low: $optixRtnOduRxPowerLowTH }
    reading:
      - { name: Receive level, like: rx-level, value: $optixRtnOduActualRxPower, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $optixRtnOduActualTxPower, scale: 0.1 }
      - { name: Transmit frequency, like: radio-frequency, value: $optixRtnOduActualTxFreq,
          scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $optixRtnOduActualRxFreq,
          scale: 0.001 }

  - walk: [optixBoardName, optixBoardTemperature, optixBoardTemperatureHigh]
    resource: board/$index
    label: "Board ${optixBoardName|} $index"
    list: whole
    raise:
      - { state: $optixBoardTemperature, code: too-hot, high: $optixBoardTemperatureHigh }
    reading:
      - { name: Temperature, like: celsius, value: $optixBoardTemperature }

examples:
  - input: |
      optixRtnOduActualRxPower.23.255=-900 optixRtnOduRxPowerLowTH.23.255=-750
    expect:
      - { kind: raise, type: rx-level, severity: major, text: "ODU 23: The received signal is weak" }
      - { id: odu/23/Receive level, value: -90 }
