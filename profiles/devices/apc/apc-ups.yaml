description: APC Smart-UPS, Symmetra and Galaxy UPSes with a network card
checked: >-
  Recording: two Smart-UPSes, one with a low battery. MIB only: other faults, three phases and
  traps
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.318
  answers: 1.3.6.1.4.1.318.1.1.1

objects:
  apc: 1.3.6.1.4.1.318
  communicationLost: apc.0.1
  upsOverload: apc.0.2
  upsDiagnosticsFailed: apc.0.3
  upsDischarged: apc.0.4
  upsOnBattery: apc.0.5
  lowBattery: apc.0.7
  communicationEstablished: apc.0.8
  powerRestored: apc.0.9
  upsDiagnosticsPassed: apc.0.10
  returnFromLowBattery: apc.0.11
  upsTurnedOff: apc.0.12
  upsSleeping: apc.0.13
  upsWokeUp: apc.0.14
  upsBatteryNeedsReplacement: apc.0.17
  hardwareFailureBypass: apc.0.20
  softwareBypass: apc.0.21
  switchedBypass: apc.0.22
  returnFromBypass: apc.0.23
  upsTurnedOn: apc.0.30
  upsOverloadCleared: apc.0.33
  upsBatteryReplaced: apc.0.36
  dischargeCleared: apc.0.38
  chargerFailure: apc.0.51
  chargerFailureCleared: apc.0.52
  upsBasicIdentModel: { oid: apc.1.1.1.1.1.1, fixed: true }
  upsAdvIdentFirmwareRevision: { oid: apc.1.1.1.1.2.1, fixed: true }
  upsAdvIdentSerialNumber: { oid: apc.1.1.1.1.2.3, fixed: true }
  upsBasicBatteryStatus:
    { oid: apc.1.1.1.2.1.1, unknown: unknown, labels: { 1: unknown, 2: batteryNormal, 3: batteryLow,
      4: batteryInFaultCondition, 5: noBatteryPresent } }
  upsAdvBatteryCapacity: { oid: apc.1.1.1.2.2.1, unknown: -1 }
  upsAdvBatteryTemperature: { oid: apc.1.1.1.2.2.2, unknown: -1 }
  upsAdvBatteryRunTimeRemaining: { oid: apc.1.1.1.2.2.3, unknown: -1 }
  upsAdvBatteryReplaceIndicator:
    { oid: apc.1.1.1.2.2.4, labels: { 1: noBatteryNeedsReplacing, 2: batteryNeedsReplacing } }
  upsAdvBatteryActualVoltage: { oid: apc.1.1.1.2.2.8, unknown: -1 }
  upsAdvBatteryCurrent: apc.1.1.1.2.2.9
  upsAdvBatteryChargerStatus:
    { oid: apc.1.1.1.2.2.17, unknown: unknown, labels: { 1: unknown, 2: ok, 3: inFaultCondition,
      4: floatCharging, 5: boostCharging, 6: resting, 7: notCharging, 8: equalizationCharging,
      9: testInProgress, 10: cyclicFloatCharging } }
  upsAdvBatteryFuseStatus:
    { oid: apc.1.1.1.2.2.26, labels: { 1: fuseOpen, 2: fuseOk, 3: notPresent } }
  upsHighPrecBatteryCapacity: { oid: apc.1.1.1.2.3.1, unknown: -1 }
  upsHighPrecBatteryTemperature: { oid: apc.1.1.1.2.3.2, unknown: -1 }
  upsHighPrecBatteryActualVoltage: { oid: apc.1.1.1.2.3.4, unknown: -1 }
  upsAdvInputLineVoltage: { oid: apc.1.1.1.3.2.1, unknown: -1 }
  upsAdvInputFrequency: { oid: apc.1.1.1.3.2.4, unknown: -1 }
  upsHighPrecInputLineVoltage: { oid: apc.1.1.1.3.3.1, unknown: -1 }
  upsHighPrecInputFrequency: { oid: apc.1.1.1.3.3.4, unknown: -1 }
  upsBasicOutputStatus:
    { oid: apc.1.1.1.4.1.1, unknown: unknown, labels: { 1: unknown, 2: onLine, 3: onBattery,
      4: onSmartBoost, 5: timedSleeping, 6: softwareBypass, 7: off, 8: rebooting, 9: switchedBypass,
      10: hardwareFailureBypass, 11: sleepingUntilPowerReturn, 12: onSmartTrim, 13: ecoMode,
      14: hotStandby, 15: onBatteryTest, 16: emergencyStaticBypass, 17: staticBypassStandby,
      18: powerSavingMode, 19: spotMode, 20: eConversion, 21: chargerSpotmode, 22: inverterSpotmode,
      23: activeLoad, 24: batteryDischargeSpotmode, 25: inverterStandby, 26: chargerOnly,
      27: distributedEnergyReserve, 28: selfTest } }
  upsAdvOutputVoltage: { oid: apc.1.1.1.4.2.1, unknown: -1 }
  upsAdvOutputFrequency: { oid: apc.1.1.1.4.2.2, unknown: -1 }
  upsAdvOutputLoad: { oid: apc.1.1.1.4.2.3, unknown: -1 }
  upsAdvOutputCurrent: { oid: apc.1.1.1.4.2.4, unknown: -1 }
  upsAdvOutputActivePower: { oid: apc.1.1.1.4.2.8, unknown: -1 }
  upsHighPrecOutputVoltage: { oid: apc.1.1.1.4.3.1, unknown: -1 }
  upsHighPrecOutputFrequency: { oid: apc.1.1.1.4.3.2, unknown: -1 }
  upsHighPrecOutputLoad: { oid: apc.1.1.1.4.3.3, unknown: -1 }
  upsHighPrecOutputCurrent: { oid: apc.1.1.1.4.3.4, unknown: -1 }
  upsAdvTestDiagnosticsResults:
    { oid: apc.1.1.1.7.2.3, labels: { 1: ok, 2: failed, 3: invalidTest, 4: testInProgress } }
  upsPhaseInputVoltage: { oid: apc.1.1.1.9.2.3.1.3, unknown: -1 }
  upsPhaseInputCurrent: { oid: apc.1.1.1.9.2.3.1.6, unknown: -1 }
  upsPhaseOutputVoltage: { oid: apc.1.1.1.9.3.3.1.3, unknown: -1 }
  upsPhaseOutputCurrent: { oid: apc.1.1.1.9.3.3.1.4, unknown: -1 }
  upsPhaseOutputPercentLoad: { oid: apc.1.1.1.9.3.3.1.10, unknown: -1 }
  upsPhaseOutputPower: { oid: apc.1.1.1.9.3.3.1.13, unknown: -1 }
  upsBasicStateOutputState:
    { oid: apc.1.1.1.11.1.1, unknown: UNKNOWN, bits: { 8: overload, 20: batteryCommunicationLost,
      22: regulatorFault, 23: badOutputVoltage, 24: chargerFailure, 25: batteryHot, 32: noBatteries,
      40: fanFailure, 44: tooHot, 49: hardwareFault, 52: emergencyPowerOff } }
  iemStatusProbeName: { oid: apc.1.1.10.2.3.2.1.2, fixed: true }
  iemStatusProbeStatus: { oid: apc.1.1.10.2.3.2.1.3, labels: { 1: disconnected, 2: connected } }
  iemStatusProbeCurrentTemp: { oid: apc.1.1.10.2.3.2.1.4, unknown: -1 }
  iemStatusProbeTempUnits:
    { oid: apc.1.1.10.2.3.2.1.5, fixed: true, labels: { 1: celsius, 2: fahrenheit } }
  iemStatusProbeCurrentHumid: { oid: apc.1.1.10.2.3.2.1.6, unknown: -1 }
  iemStatusProbeHighTempViolation:
    { oid: apc.1.1.10.2.3.2.1.7, labels: { 1: noViolation, 2: highTempViolation, 3: disabled } }
  iemStatusProbeLowTempViolation:
    { oid: apc.1.1.10.2.3.2.1.8, labels: { 1: noViolation, 2: lowTempViolation, 3: disabled } }
  iemStatusContactName: { oid: apc.1.1.10.2.3.4.1.2, fixed: true }
  iemStatusContactStatus:
    { oid: apc.1.1.10.2.3.4.1.3, labels: { 1: noFault, 2: fault, 3: disabled } }
  uioSensorStatusSensorName: { oid: apc.1.1.25.1.2.1.3, fixed: true }
  uioSensorStatusTemperatureDegC: { oid: apc.1.1.25.1.2.1.6, unknown: -1 }
  uioSensorStatusHumidity: { oid: apc.1.1.25.1.2.1.7, unknown: -1 }
  uioSensorStatusAlarmStatus:
    { oid: apc.1.1.25.1.2.1.9, labels: { 1: uioNormal, 2: uioWarning, 3: uioCritical,
      4: sensorStatusNotApplicable } }
  uioSensorStatusCommStatus:
    { oid: apc.1.1.25.1.2.1.10, labels: { 1: notInstalled, 2: commsOK, 3: commsLost } }
  uioInputContactStatusContactName: { oid: apc.1.1.25.2.2.1.3, fixed: true }
  uioInputContactStatusAlarmStatus:
    { oid: apc.1.1.25.2.2.1.6, labels: { 1: uioNormal, 2: uioWarning, 3: uioCritical,
      4: inputStatusNotApplicable } }

maps:
  output: { upsOnBattery: onBattery, powerRestored: onLine, upsTurnedOn: onLine,
      returnFromBypass: onLine, upsWokeUp: onLine, upsTurnedOff: off, upsSleeping: timedSleeping,
      hardwareFailureBypass: hardwareFailureBypass, softwareBypass: softwareBypass,
      switchedBypass: switchedBypass }
  level: { uioNormal: cleared, uioWarning: minor, uioCritical: major }

messages:
  - trap: [upsOnBattery, powerRestored, upsTurnedOn, returnFromBypass, upsWokeUp, upsTurnedOff,
           upsSleeping, hardwareFailureBypass, softwareBypass, switchedBypass]
    sets: { upsBasicOutputStatus.0: "${trap:output}" }

  - trap: [lowBattery, upsDischarged]
    sets: { upsBasicBatteryStatus.0: batteryLow }

  - trap: [returnFromLowBattery, dischargeCleared]
    sets: { upsBasicBatteryStatus.0: batteryNormal }

  - trap: upsBatteryNeedsReplacement
    sets: { upsAdvBatteryReplaceIndicator.0: batteryNeedsReplacing }

  - trap: upsBatteryReplaced
    sets: { upsAdvBatteryReplaceIndicator.0: noBatteryNeedsReplacing }

  - trap: upsDiagnosticsFailed
    sets: { upsAdvTestDiagnosticsResults.0: failed }

  - trap: upsDiagnosticsPassed
    sets: { upsAdvTestDiagnosticsResults.0: ok }

  - trap: upsOverload
    raise: { code: overload, qualifier: overload }

  - trap: upsOverloadCleared
    clear: { code: overload, qualifier: overload }

  - trap: chargerFailure
    raise: { code: charger, qualifier: chargerFailure }

  - trap: chargerFailureCleared
    clear: { code: charger, qualifier: chargerFailure }

  - trap: communicationLost
    raise: { code: communication, text: The card has lost contact with the UPS,
        operatorClears: true }

  - trap: communicationEstablished
    clear: { code: communication }

  # A precise value, where the model has one, replaces the whole number before it.
  - get: [upsBasicIdentModel.0, upsAdvIdentSerialNumber.0, upsAdvIdentFirmwareRevision.0,
          upsBasicOutputStatus.0, upsBasicBatteryStatus.0, upsAdvBatteryReplaceIndicator.0,
          upsAdvBatteryChargerStatus.0, upsAdvBatteryFuseStatus.0, upsAdvTestDiagnosticsResults.0,
          upsBasicStateOutputState.0, upsAdvBatteryRunTimeRemaining.0, upsAdvBatteryCapacity.0,
          upsHighPrecBatteryCapacity.0, upsAdvBatteryTemperature.0, upsHighPrecBatteryTemperature.0,
          upsAdvBatteryActualVoltage.0, upsHighPrecBatteryActualVoltage.0, upsAdvBatteryCurrent.0,
          upsAdvInputLineVoltage.0, upsHighPrecInputLineVoltage.0, upsAdvInputFrequency.0,
          upsHighPrecInputFrequency.0, upsAdvOutputVoltage.0, upsHighPrecOutputVoltage.0,
          upsAdvOutputCurrent.0, upsHighPrecOutputCurrent.0, upsAdvOutputFrequency.0,
          upsHighPrecOutputFrequency.0, upsAdvOutputLoad.0, upsHighPrecOutputLoad.0,
          upsAdvOutputActivePower.0]
    list: whole
    identity: { manufacturer: APC, model: $upsBasicIdentModel, serial: $upsAdvIdentSerialNumber,
        firmware: $upsAdvIdentFirmwareRevision }
    raise:
      - { state: $upsBasicOutputStatus, fault: onBattery, code: on-battery }
      - { state: $upsBasicOutputStatus, fault: [softwareBypass, switchedBypass,
          hardwareFailureBypass, emergencyStaticBypass], code: bypass }
      - { state: $upsBasicOutputStatus, fault: [off, timedSleeping, sleepingUntilPowerReturn],
          code: output, text: The output is off }
      - { state: $upsBasicBatteryStatus, fault: batteryLow, code: battery-low }
      - { state: $upsBasicBatteryStatus, fault: [batteryInFaultCondition, noBatteryPresent],
          code: battery, text: "Its status is ${state:words}", qualifier: fault }
      - { state: $upsAdvBatteryReplaceIndicator, fault: batteryNeedsReplacing, code: battery-worn }
      - { state: $upsAdvBatteryChargerStatus, fault: inFaultCondition, code: charger }
      - { state: $upsAdvBatteryFuseStatus, fault: fuseOpen, code: fuse,
          text: The battery fuse is open }
      - { state: $upsAdvTestDiagnosticsResults, fault: failed, code: battery,
          text: The last self-test failed }
      - { state: $upsBasicStateOutputState, fault: overload, code: overload, qualifier: overload }
      - { state: $upsBasicStateOutputState, fault: chargerFailure, code: charger,
          qualifier: chargerFailure }
      - { state: $upsBasicStateOutputState, fault: [noBatteries, batteryCommunicationLost],
          code: battery, text: The battery is disconnected }
      - { state: $upsBasicStateOutputState, fault: [batteryHot, tooHot], code: too-hot }
      - { state: $upsBasicStateOutputState, fault: fanFailure, code: fan }
      - { state: $upsBasicStateOutputState, fault: [badOutputVoltage, emergencyPowerOff],
          code: output }
      - { state: $upsBasicStateOutputState, fault: [hardwareFault, regulatorFault],
          code: equipment }
    reading:
      - { name: Output state, like: state, value: $upsBasicOutputStatus }
      - { name: Battery time left, like: runtime, value: $upsAdvBatteryRunTimeRemaining,
          scale: 1.666666666666667e-4 }
      - { name: Battery charge, like: charge, value: $upsAdvBatteryCapacity }
      - { name: Battery charge, like: charge, value: $upsHighPrecBatteryCapacity, scale: 0.1 }
      - { name: Battery temperature, like: celsius, value: $upsAdvBatteryTemperature }
      - { name: Battery temperature, like: celsius, value: $upsHighPrecBatteryTemperature,
          scale: 0.1 }
      - { name: Battery voltage, like: voltage, value: $upsAdvBatteryActualVoltage }
      - { name: Battery voltage, like: voltage, value: $upsHighPrecBatteryActualVoltage,
          scale: 0.1 }
      - { name: Battery current, like: current, value: $upsAdvBatteryCurrent }
      - { name: Input voltage, like: voltage, value: $upsAdvInputLineVoltage }
      - { name: Input voltage, like: voltage, value: $upsHighPrecInputLineVoltage, scale: 0.1 }
      - { name: Input frequency, like: frequency, value: $upsAdvInputFrequency }
      - { name: Input frequency, like: frequency, value: $upsHighPrecInputFrequency, scale: 0.1 }
      - { name: Output voltage, like: voltage, value: $upsAdvOutputVoltage }
      - { name: Output voltage, like: voltage, value: $upsHighPrecOutputVoltage, scale: 0.1 }
      - { name: Output current, like: current, value: $upsAdvOutputCurrent }
      - { name: Output current, like: current, value: $upsHighPrecOutputCurrent, scale: 0.1 }
      - { name: Output frequency, like: frequency, value: $upsAdvOutputFrequency }
      - { name: Output frequency, like: frequency, value: $upsHighPrecOutputFrequency, scale: 0.1 }
      - { name: Output load, like: load, value: $upsAdvOutputLoad }
      - { name: Output load, like: load, value: $upsHighPrecOutputLoad, scale: 0.1 }
      - { name: Output power, like: power, value: $upsAdvOutputActivePower }

  - walk: [upsPhaseInputVoltage, upsPhaseInputCurrent]
    resource: input/$index
    label: Input phase $index2
    reading:
      - { name: Voltage, like: voltage, value: $upsPhaseInputVoltage }
      - { name: Current, like: current, value: $upsPhaseInputCurrent, scale: 0.1 }

  - walk: [upsPhaseOutputVoltage, upsPhaseOutputCurrent, upsPhaseOutputPower,
           upsPhaseOutputPercentLoad]
    resource: output/$index
    label: Output phase $index2
    reading:
      - { name: Voltage, like: voltage, value: $upsPhaseOutputVoltage }
      - { name: Current, like: current, value: $upsPhaseOutputCurrent, scale: 0.1 }
      - { name: Power, like: power, value: $upsPhaseOutputPower }
      - { name: Load, like: load, value: $upsPhaseOutputPercentLoad }

  - walk: [uioSensorStatusCommStatus, uioSensorStatusSensorName, uioSensorStatusAlarmStatus,
           uioSensorStatusTemperatureDegC, uioSensorStatusHumidity]
    resource: sensor/$index
    label: $uioSensorStatusSensorName
    list: whole
    unless: { uioSensorStatusCommStatus: notInstalled }
    raise:
      - { state: $uioSensorStatusAlarmStatus, code: temperature, severity: "${state:level|cleared}",
          text: Temperature or humidity is out of range }
      - { state: $uioSensorStatusCommStatus, fault: commsLost, code: sensor }
    reading:
      - { name: Temperature, like: celsius, value: $uioSensorStatusTemperatureDegC }
      - { name: Humidity, like: humidity, value: $uioSensorStatusHumidity }

  - walk: [iemStatusProbeStatus, iemStatusProbeName, iemStatusProbeHighTempViolation,
           iemStatusProbeLowTempViolation, iemStatusProbeTempUnits, iemStatusProbeCurrentTemp,
           iemStatusProbeCurrentHumid]
    resource: probe/$index
    label: $iemStatusProbeName
    list: whole
    unless: { iemStatusProbeStatus: disconnected }
    raise:
      - { state: $iemStatusProbeHighTempViolation, fault: highTempViolation, code: too-hot }
      - { state: $iemStatusProbeLowTempViolation, fault: lowTempViolation, code: too-cold }
    reading:
      - { name: Temperature, like: "${iemStatusProbeTempUnits|celsius}",
          value: $iemStatusProbeCurrentTemp }
      - { name: Humidity, like: humidity, value: $iemStatusProbeCurrentHumid }

  - walk: [iemStatusContactName, iemStatusContactStatus]
    resource: contact/$index
    label: $iemStatusContactName
    list: whole
    raise:
      - { state: $iemStatusContactStatus, fault: fault,
          code: "${iemStatusContactName:kind|contact}", text: The input is active }

  - walk: [uioInputContactStatusContactName, uioInputContactStatusAlarmStatus]
    resource: input-contact/$index
    label: $uioInputContactStatusContactName
    list: whole
    raise:
      - { state: $uioInputContactStatusAlarmStatus,
          code: "${uioInputContactStatusContactName:kind|contact}",
          severity: "${state:level|cleared}", text: The input is active }

examples:
  - input: |
      upsBasicOutputStatus.0=onBattery
      powerRestored
    expect:
      - { kind: raise, type: mains, severity: major, text: Running on battery }
      - { id: Output state, value: null }
      - { kind: clear, type: mains }
      - { kind: clear, type: bypass }
      - { kind: clear, type: output }
      - { id: Output state, value: null }
