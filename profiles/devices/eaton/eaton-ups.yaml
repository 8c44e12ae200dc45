# A card has MGE's MIB, Powerware's (XUPS) or both, and most have the standard one too. They share
# readings and alarms here, and the last of the three that gives a reading stands.
description: Eaton, Powerware and MGE UPSes with a network card
checked: "Recording: a 93E's readings and idle states. No test has the MIBs of its own objects"
extends: ups

recognise:
  sysObjectID: [1.3.6.1.4.1.534.1, 1.3.6.1.4.1.705.1]
  answers: [1.3.6.1.4.1.534.1.2, 1.3.6.1.4.1.705.1.5]

objects:
  mge: 1.3.6.1.4.1.705.1
  mgeSerial: { oid: mge.1.7, fixed: true }
  mgeBatterySeconds: mge.5.1
  mgeBatteryCharge: mge.5.2
  mgeBatteryVoltage: mge.5.5
  mgeBatteryTemperature: mge.5.7
  mgeInputVoltage: mge.6.2.1.2
  mgeInputFrequency: mge.6.2.1.3
  mgeInputCurrent: mge.6.2.1.6
  mgeOutputVoltage: mge.7.2.1.2
  mgeOutputLoad: mge.7.2.1.4
  mgeOutputCurrent: mge.7.2.1.5
  mgeOnBattery: { oid: mge.7.3, labels: &flag { 1: yes, 2: no } }
  mgeInputBad: { oid: mge.6.3, labels: *flag }
  mgeOverload: { oid: mge.7.10, labels: *flag }
  mgeOverTemperature: { oid: mge.7.11, labels: *flag }
  mgeBatteryFault: { oid: mge.5.9, labels: *flag }
  mgeBatteryWorn: { oid: mge.5.11, labels: *flag }
  mgeBatteryLow: { oid: mge.5.14, labels: *flag }
  mgeChargerFault: { oid: mge.5.15, labels: *flag }
  xups: 1.3.6.1.4.1.534.1
  xupsModel: { oid: xups.1.2, fixed: true }
  xupsBatterySeconds: xups.2.1
  xupsBatteryVoltage: xups.2.2
  xupsBatteryCharge: xups.2.4
  xupsInputFrequency: xups.3.1
  xupsInputVoltage: xups.3.4.1.2
  xupsInputCurrent: xups.3.4.1.3
  xupsOutputLoad: xups.4.1
  xupsOutputFrequency: xups.4.2
  xupsOutputVoltage: xups.4.4.1.2
  xupsOutputCurrent: xups.4.4.1.3
  xupsOutputPower: xups.4.4.1.4
  xupsBypassVoltage: xups.5.3.1.2
  xupsEnvAmbientTemp: xups.6.1
  xupsEnvRemoteTemp: xups.6.5
  xupsEnvRemoteHumidity: xups.6.6
  xupsAlarmDescr: xups.7.2.1.2

maps:
  # By the last number of the alarm's OID. The others are notices, such as that the mains is back.
  standard: { 3: upsAlarmOnBattery, 4: upsAlarmLowBattery, 7: upsAlarmOutputOverload,
      8: upsAlarmGeneralFault, 9: upsAlarmDepletedBattery, 10: inverter, 11: upsAlarmOnBypass,
      12: upsAlarmBypassBad, 13: upsAlarmUpsOutputOff, 14: upsAlarmInputBad, 15: contact,
      16: upsAlarmShutdownImminent, 23: upsAlarmBatteryBad, 24: upsAlarmOutputOffAsRequested,
      25: upsAlarmDiagnosticTestFailed, 26: upsAlarmCommunicationsLost, 27: upsAlarmShutdownPending,
      29: upsAlarmTempBad }

messages:
  # These are no `state` rules: a flag that a card lacks would hold the alarms of its tables.
  - { get: &flags [mgeOnBattery.0, mgeInputBad.0, mgeOverload.0, mgeOverTemperature.0,
          mgeBatteryFault.0, mgeBatteryWorn.0, mgeBatteryLow.0, mgeChargerFault.0],
      list: whole, continue: true, where: { mgeOnBattery: yes },
      raise: { code: upsAlarmOnBattery, qualifier: upsAlarmOnBattery } }
  - { get: *flags, list: whole, continue: true, where: { mgeInputBad: yes },
      raise: { code: upsAlarmInputBad, qualifier: upsAlarmInputBad } }
  - { get: *flags, list: whole, continue: true, where: { mgeOverload: yes },
      raise: { code: upsAlarmOutputOverload, qualifier: upsAlarmOutputOverload } }
  - { get: *flags, list: whole, continue: true, where: { mgeOverTemperature: yes },
      raise: { code: upsAlarmTempBad, qualifier: upsAlarmTempBad } }
  - { get: *flags, list: whole, continue: true, where: { mgeBatteryFault: yes },
      raise: { code: battery, qualifier: mgeBatteryFault } }
  - { get: *flags, list: whole, continue: true, where: { mgeBatteryWorn: yes },
      raise: { code: upsAlarmBatteryBad, qualifier: upsAlarmBatteryBad } }
  - { get: *flags, list: whole, continue: true, where: { mgeBatteryLow: yes },
      raise: { code: upsAlarmLowBattery, qualifier: upsAlarmLowBattery } }
  - { get: *flags, list: whole, continue: true, where: { mgeChargerFault: yes },
      raise: { code: upsAlarmChargerFailed, qualifier: upsAlarmChargerFailed } }

  - get: [mgeSerial.0, mgeBatterySeconds.0, mgeBatteryCharge.0, mgeBatteryVoltage.0,
          mgeBatteryTemperature.0]
    identity: { serial: $mgeSerial }
    reading:
      - { name: Battery time left, like: runtime, value: $mgeBatterySeconds,
          scale: 0.01666666666666667 }
      - { name: Battery charge, like: charge, value: $mgeBatteryCharge }
      - { name: Battery voltage, like: voltage, value: $mgeBatteryVoltage, scale: 0.1 }
      - { name: Battery temperature, like: celsius, value: $mgeBatteryTemperature }

  - walk: [mgeInputVoltage, mgeInputCurrent, mgeInputFrequency]
    resource: input/$index1
    label: Input $index1
    reading:
      - { name: Voltage, like: voltage, value: $mgeInputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $mgeInputCurrent, scale: 0.1 }
      - { name: Frequency, like: frequency, value: $mgeInputFrequency, scale: 0.1 }

  - walk: [mgeOutputVoltage, mgeOutputCurrent, mgeOutputLoad]
    resource: output/$index1
    label: Output $index1
    reading:
      - { name: Voltage, like: voltage, value: $mgeOutputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $mgeOutputCurrent, scale: 0.1 }
      - { name: Load, like: load, value: $mgeOutputLoad }

  - get: [xupsModel.0, xupsBatterySeconds.0, xupsBatteryVoltage.0, xupsBatteryCharge.0,
          xupsInputFrequency.0, xupsOutputFrequency.0, xupsOutputLoad.0, xupsEnvAmbientTemp.0,
          xupsEnvRemoteTemp.0, xupsEnvRemoteHumidity.0]
    identity: { model: $xupsModel }
    reading:
      - { name: Battery time left, like: runtime, value: $xupsBatterySeconds,
          scale: 0.01666666666666667 }
      - { name: Battery voltage, like: voltage, value: $xupsBatteryVoltage }
      - { name: Battery charge, like: charge, value: $xupsBatteryCharge }
      - { name: Input frequency, like: frequency, value: $xupsInputFrequency, scale: 0.1 }
      - { name: Output frequency, like: frequency, value: $xupsOutputFrequency, scale: 0.1 }
      - { name: Output load, like: load, value: $xupsOutputLoad }
      - { name: Ambient temperature, like: celsius, value: $xupsEnvAmbientTemp }
      - { name: Probe temperature, like: celsius, value: $xupsEnvRemoteTemp }
      - { name: Probe humidity, like: humidity, value: $xupsEnvRemoteHumidity }

  - walk: [xupsInputVoltage, xupsInputCurrent]
    resource: input/$index
    label: Input $index
    reading:
      - { name: Voltage, like: voltage, value: $xupsInputVoltage }
      - { name: Current, like: current, value: $xupsInputCurrent }

  - walk: [xupsOutputVoltage, xupsOutputCurrent, xupsOutputPower]
    resource: output/$index
    label: Output $index
    reading:
      - { name: Voltage, like: voltage, value: $xupsOutputVoltage }
      - { name: Current, like: current, value: $xupsOutputCurrent }
      - { name: Power, like: power, value: $xupsOutputPower }

  - walk: xupsBypassVoltage
    resource: bypass/$index
    label: Bypass $index
    reading: { name: Voltage, like: voltage, value: $xupsBypassVoltage }

  - walk: xupsAlarmDescr
    list: whole
    where: { oid.xupsAlarmDescr.beforeLast: 7,
        oid.xupsAlarmDescr.last: [3, 4, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 23, 24, 25, 26, 27, 29] }
    raise: { code: "${oid.xupsAlarmDescr.last:standard}",
        qualifier: "${oid.xupsAlarmDescr.last:standard}" }

  # MGE's Galaxy cards add ".0" to the standard tables' rows, and fill them in tenths.
  - walk: [upsInputVoltage, upsInputCurrent, upsInputTruePower, upsInputFrequency]
    where: { index2: 0 }
    ignore: true

  - walk: [upsOutputVoltage, upsOutputCurrent, upsOutputPower, upsOutputPercentLoad]
    where: { index2: 0 }
    ignore: true

examples:
  - input: xupsEnvAmbientTemp.0=25
    expect: { name: Ambient temperature, value: 25 }
