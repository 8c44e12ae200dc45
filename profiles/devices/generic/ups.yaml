description: Any UPS with the standard UPS-MIB (RFC 1628)
checked: Recordings of Generex, Tripp Lite and Eaton cards. Traps against the MIB only
extends: link-state
recognise:
  answers: [1.3.6.1.2.1.33.1.1, 1.3.6.1.2.1.33.1.2]

objects:
  upsMIB: 1.3.6.1.2.1.33
  upsIdentManufacturer: { oid: upsMIB.1.1.1, fixed: true }
  upsIdentModel: { oid: upsMIB.1.1.2, fixed: true }
  upsIdentUPSSoftwareVersion: { oid: upsMIB.1.1.3, fixed: true }
  upsBatteryStatus:
    { oid: upsMIB.1.2.1, unknown: unknown, labels: { 1: unknown, 2: batteryNormal, 3: batteryLow,
      4: batteryDepleted } }
  upsEstimatedMinutesRemaining: { oid: upsMIB.1.2.3, unknown: -1 }
  upsEstimatedChargeRemaining: { oid: upsMIB.1.2.4, unknown: -1 }
  upsBatteryVoltage: { oid: upsMIB.1.2.5, unknown: -1 }
  upsBatteryCurrent: upsMIB.1.2.6
  upsBatteryTemperature: upsMIB.1.2.7
  upsInputFrequency: { oid: upsMIB.1.3.3.1.2, unknown: -1 }
  upsInputVoltage: { oid: upsMIB.1.3.3.1.3, unknown: -1 }
  upsInputCurrent: { oid: upsMIB.1.3.3.1.4, unknown: -1 }
  upsInputTruePower: { oid: upsMIB.1.3.3.1.5, unknown: -1 }
  upsOutputSource:
    { oid: upsMIB.1.4.1, labels: { 1: other, 2: none, 3: normal, 4: bypass, 5: battery, 6: booster,
      7: reducer } }
  upsOutputFrequency: upsMIB.1.4.2
  upsOutputVoltage: upsMIB.1.4.4.1.2
  upsOutputCurrent: { oid: upsMIB.1.4.4.1.3, unknown: -1 }
  upsOutputPower: { oid: upsMIB.1.4.4.1.4, unknown: -1 }
  upsOutputPercentLoad: { oid: upsMIB.1.4.4.1.5, unknown: -1 }
  upsBypassFrequency: { oid: upsMIB.1.5.1, unknown: -1 }
  upsBypassVoltage: { oid: upsMIB.1.5.3.1.2, unknown: -1 }
  upsBypassCurrent: { oid: upsMIB.1.5.3.1.3, unknown: -1 }
  upsBypassPower: { oid: upsMIB.1.5.3.1.4, unknown: -1 }
  upsAlarmDescr: upsMIB.1.6.2.1.2
  upsAlarmBatteryBad: upsMIB.1.6.3.1
  upsAlarmOnBattery: upsMIB.1.6.3.2
  upsAlarmLowBattery: upsMIB.1.6.3.3
  upsAlarmDepletedBattery: upsMIB.1.6.3.4
  upsAlarmTempBad: upsMIB.1.6.3.5
  upsAlarmInputBad: upsMIB.1.6.3.6
  upsAlarmOutputBad: upsMIB.1.6.3.7
  upsAlarmOutputOverload: upsMIB.1.6.3.8
  upsAlarmOnBypass: upsMIB.1.6.3.9
  upsAlarmBypassBad: upsMIB.1.6.3.10
  upsAlarmOutputOffAsRequested: upsMIB.1.6.3.11
  upsAlarmUpsOffAsRequested: upsMIB.1.6.3.12
  upsAlarmChargerFailed: upsMIB.1.6.3.13
  upsAlarmUpsOutputOff: upsMIB.1.6.3.14
  upsAlarmUpsSystemOff: upsMIB.1.6.3.15
  upsAlarmFanFailure: upsMIB.1.6.3.16
  upsAlarmFuseFailure: upsMIB.1.6.3.17
  upsAlarmGeneralFault: upsMIB.1.6.3.18
  upsAlarmDiagnosticTestFailed: upsMIB.1.6.3.19
  upsAlarmCommunicationsLost: upsMIB.1.6.3.20
  upsAlarmAwaitingPower: upsMIB.1.6.3.21
  upsAlarmShutdownPending: upsMIB.1.6.3.22
  upsAlarmShutdownImminent: upsMIB.1.6.3.23
  upsAlarmTestInProgress: upsMIB.1.6.3.24
  upsTrapOnBattery: upsMIB.2.1
  upsTrapAlarmEntryAdded: upsMIB.2.3
  upsTrapAlarmEntryRemoved: upsMIB.2.4

catalogue:
  upsAlarmBatteryBad: { like: battery-worn, text: The battery is bad and needs replacing }
  upsAlarmOnBattery: { like: on-battery }
  upsAlarmLowBattery: { like: battery-low }
  upsAlarmDepletedBattery: { like: battery-low, text: The battery is depleted }
  upsAlarmTempBad: { like: temperature }
  upsAlarmInputBad: { like: mains }
  upsAlarmOutputBad: { like: output, severity: major, text: The output is out of range }
  upsAlarmOutputOverload: { like: overload }
  upsAlarmOnBypass: { like: bypass }
  upsAlarmBypassBad: { like: bypass, severity: minor, text: The bypass supply is out of range }
  upsAlarmOutputOffAsRequested: { like: output, severity: major, text: The output was switched off }
  upsAlarmUpsOffAsRequested: { like: output, severity: major, text: The UPS was switched off }
  upsAlarmChargerFailed: { like: charger }
  upsAlarmUpsOutputOff: { like: output, text: The output is off }
  upsAlarmUpsSystemOff: { like: output, text: The UPS is off }
  upsAlarmFanFailure: { like: fan }
  upsAlarmFuseFailure: { like: fuse }
  upsAlarmGeneralFault: { like: equipment, text: The UPS reports a general fault }
  upsAlarmDiagnosticTestFailed: { like: equipment, text: The last self-test failed }
  upsAlarmCommunicationsLost: { like: communication, text: The card has lost contact with the UPS }
  upsAlarmAwaitingPower: { like: output, text: The output is off until the mains returns }
  upsAlarmShutdownPending: { like: output, severity: major, text: A shutdown is counting down }
  upsAlarmShutdownImminent: { like: output, text: The output goes off within seconds }
  upsAlarmTestInProgress: { like: maintenance, text: A test is in progress }

messages:
  - trap: upsTrapOnBattery
    raise: { code: upsAlarmOnBattery, qualifier: upsAlarmOnBattery }

  - trap: upsTrapAlarmEntryAdded
    has: oid.upsAlarmDescr.instance
    raise: &wellKnown { code: "${oid.upsAlarmDescr.name}", qualifier: "${oid.upsAlarmDescr.name}" }

  - trap: upsTrapAlarmEntryAdded
    has: upsAlarmDescr
    raise: &vendors { code: equipment, qualifier: $upsAlarmDescr, severity: indeterminate,
        text: The UPS reports its maker's own alarm $upsAlarmDescr }

  - trap: upsTrapAlarmEntryRemoved
    has: oid.upsAlarmDescr.instance
    clear: *wellKnown

  - trap: upsTrapAlarmEntryRemoved
    has: upsAlarmDescr
    clear: *vendors

  # Some agents fill the table with rows of zeros.
  - walk: upsAlarmDescr
    where: { oid.upsAlarmDescr.beforeLast: 0, oid.upsAlarmDescr.last: 0 }
    ignore: true

  - walk: upsAlarmDescr
    list: whole
    has: oid.upsAlarmDescr.instance
    raise: *wellKnown

  - walk: upsAlarmDescr
    list: whole
    raise: *vendors

  # Not every agent lists these in its table, so they raise the same alarms. Bypass is left to
  # the table, since a UPS in economy mode is on bypass all the time.
  - get: [upsOutputSource.0, upsBatteryStatus.0]
    list: whole
    where: { upsOutputSource: battery }
    raise: { code: upsAlarmOnBattery, qualifier: upsAlarmOnBattery }
    continue: true

  - get: [upsOutputSource.0, upsBatteryStatus.0]
    list: whole
    where: { upsOutputSource: none }
    raise: { code: upsAlarmUpsOutputOff, qualifier: upsAlarmUpsOutputOff }
    continue: true

  - get: [upsOutputSource.0, upsBatteryStatus.0]
    list: whole
    where: { upsBatteryStatus: batteryLow }
    raise: { code: upsAlarmLowBattery, qualifier: upsAlarmLowBattery }

  - get: [upsOutputSource.0, upsBatteryStatus.0]
    list: whole
    where: { upsBatteryStatus: batteryDepleted }
    raise: { code: upsAlarmDepletedBattery, qualifier: upsAlarmDepletedBattery }

  - get: [upsIdentManufacturer.0, upsIdentModel.0, upsIdentUPSSoftwareVersion.0,
          upsBatteryVoltage.0, upsBatteryCurrent.0, upsBatteryTemperature.0,
          upsEstimatedChargeRemaining.0, upsEstimatedMinutesRemaining.0, upsOutputFrequency.0,
          upsBypassFrequency.0]
    identity: { manufacturer: $upsIdentManufacturer, model: $upsIdentModel,
        firmware: $upsIdentUPSSoftwareVersion }
    reading:
      - { name: Battery voltage, like: voltage, value: $upsBatteryVoltage, scale: 0.1 }
      - { name: Battery current, like: current, value: $upsBatteryCurrent, scale: 0.1 }
      - { name: Battery temperature, like: celsius, value: $upsBatteryTemperature }
      - { name: Battery charge, like: charge, value: $upsEstimatedChargeRemaining }
      - { name: Battery time left, like: runtime, value: $upsEstimatedMinutesRemaining }
      - { name: Output frequency, like: frequency, value: $upsOutputFrequency, scale: 0.1 }
      - { name: Bypass frequency, like: frequency, value: $upsBypassFrequency, scale: 0.1 }

  - walk: [upsInputVoltage, upsInputCurrent, upsInputTruePower, upsInputFrequency]
    resource: input/$index
    label: Input $index
    reading:
      - { name: Voltage, like: voltage, value: $upsInputVoltage }
      - { name: Current, like: current, value: $upsInputCurrent, scale: 0.1 }
      - { name: Power, like: power, value: $upsInputTruePower }
      - { name: Frequency, like: frequency, value: $upsInputFrequency, scale: 0.1 }

  - walk: [upsOutputVoltage, upsOutputCurrent, upsOutputPower, upsOutputPercentLoad]
    resource: output/$index
    label: Output $index
    reading:
      - { name: Voltage, like: voltage, value: $upsOutputVoltage }
      - { name: Current, like: current, value: $upsOutputCurrent, scale: 0.1 }
      - { name: Power, like: power, value: $upsOutputPower }
      - { name: Load, like: load, value: $upsOutputPercentLoad }

  - walk: [upsBypassVoltage, upsBypassCurrent, upsBypassPower]
    resource: bypass/$index
    label: Bypass $index
    reading:
      - { name: Voltage, like: voltage, value: $upsBypassVoltage }
      - { name: Current, like: current, value: $upsBypassCurrent, scale: 0.1 }
      - { name: Power, like: power, value: $upsBypassPower }

examples:
  - input: |
      upsAlarmDescr.4=upsAlarmBatteryBad
      upsTrapAlarmEntryRemoved upsAlarmDescr.4=upsAlarmBatteryBad
    expect: [{ kind: raise, type: battery }, { kind: clear, type: battery }]
