description: Socomec UPSes with a Net Vision 7 or 8 card
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.4555.1.1.7
  answers: 1.3.6.1.4.1.4555.1.1.7

objects:
  netvision7: 1.3.6.1.4.1.4555.1.1.7
  upsIdentModel: { oid: netvision7.1.1.1, fixed: true }
  upsIdentSerialNumber: { oid: netvision7.1.1.2, fixed: true }
  upsIdentAgentSoftwareVersion: { oid: netvision7.1.1.5, fixed: true }
  upsBatteryStatus:
    { oid: netvision7.1.2.1, unknown: unknown, labels: { 1: unknown, 2: batteryNormal,
      3: batteryCharging, 4: batteryTest, 5: batteryDischarging, 6: batteryLow, 7: batteryDepleted,
      8: batteryFailure, 9: batteryDisconnected } }
  upsEstimatedMinutesRemaining: { oid: netvision7.1.2.3, unknown: [-1, 65535, 655350] }
  upsEstimatedChargeRemaining: { oid: netvision7.1.2.4, unknown: [-1, 65535, 655350] }
  upsBatteryVoltage: { oid: netvision7.1.2.5, unknown: [-1, 65535, 655350] }
  upsAmbientTemperature: { oid: netvision7.1.2.7, unknown: [-1, 65535, 655350] }
  upsBatteryCurrent: { oid: netvision7.1.2.8, unknown: [-1, 65535, 655350] }
  upsInputFrequency: { oid: netvision7.1.3.2, unknown: [-1, 65535, 655350] }
  upsInputVoltage: { oid: netvision7.1.3.3.1.2, unknown: [-1, 65535, 655350] }
  upsInputCurrent: { oid: netvision7.1.3.3.1.3, unknown: [-1, 65535, 655350] }
  upsOutputSource:
    { oid: netvision7.1.4.1, unknown: unknown, labels: { 1: unknown, 2: onMaintenBypass,
      3: onInverter, 4: normalMode, 5: ecoMode, 6: onBypass, 7: standby, 8: upsOff,
      9: lineInteractive, 10: flexMode } }
  upsOutputFrequency: { oid: netvision7.1.4.2, unknown: [-1, 65535, 655350] }
  upsOutputVoltage: { oid: netvision7.1.4.4.1.2, unknown: [-1, 65535, 655350] }
  upsOutputCurrent: { oid: netvision7.1.4.4.1.3, unknown: [-1, 65535, 655350] }
  upsOutputPercentLoad: { oid: netvision7.1.4.4.1.4, unknown: [-1, 65535, 655350] }
  upsBypassFrequency: { oid: netvision7.1.5.1, unknown: [-1, 65535, 655350] }
  upsBypassVoltage: { oid: netvision7.1.5.3.1.2, unknown: [-1, 65535, 655350] }
  upsAlarmDescr: netvision7.1.6.2.1.2
  upsAlarmImminentStop: netvision7.1.6.3.1
  upsAlarmOverload: netvision7.1.6.3.2
  upsAlarmTemperature: netvision7.1.6.3.3
  upsAlarmTransferLock: netvision7.1.6.3.4
  upsAlarmAutoTransferImpossible: netvision7.1.6.3.5
  upsAlarmInsufficientResources: netvision7.1.6.3.6
  upsAlarmRedundancyLost: netvision7.1.6.3.7
  upsAlarmOutputShortCircuit: netvision7.1.6.3.8
  upsAlarmMaintenance: netvision7.1.6.3.9
  upsAlarmGeneralFault: netvision7.1.6.3.11
  upsAlarmBatteryCircuitOpen: netvision7.1.6.3.12
  upsAlarmBatteryDischarged: netvision7.1.6.3.13
  upsAlarmLowBattery: netvision7.1.6.3.14
  upsAlarmOnBattery: netvision7.1.6.3.15
  upsAlarmBatteryTemperature: netvision7.1.6.3.16
  upsAlarmBatteryRoom: netvision7.1.6.3.17
  upsAlarmBatteryTest: netvision7.1.6.3.18
  upsAlarmBatteryFault: netvision7.1.6.3.19
  upsAlarmRectifierFault: netvision7.1.6.3.20
  upsAlarmRectifierAlarm: netvision7.1.6.3.21
  upsAlarmRecInputBad: netvision7.1.6.3.22
  upsAlarmGenSetGeneral: netvision7.1.6.3.23
  upsAlarmBatteryChargerFault: netvision7.1.6.3.24
  upsAlarmBatteryChargerAlarm: netvision7.1.6.3.25
  upsAlarmInverterFault: netvision7.1.6.3.26
  upsAlarmInverterAlarm: netvision7.1.6.3.27
  upsAlarmBypassFault: netvision7.1.6.3.28
  upsAlarmBypassAlarm: netvision7.1.6.3.29
  upsAlarmBypInputBad: netvision7.1.6.3.30
  upsAlarmPhaseRotationFault: netvision7.1.6.3.31
  upsAlarmFansFailure: netvision7.1.6.3.32
  upsAlarmMaintenanceBypass: netvision7.1.6.3.33
  upsAlarmUPSPowerOffActive: netvision7.1.6.3.34
  upsAlarmWrongConfiguration: netvision7.1.6.3.35
  upsAlarmInternalFailure: netvision7.1.6.3.36
  upsAlarmOptionalBoards: netvision7.1.6.3.37
  upsAlarmExternalAlarm1: netvision7.1.6.3.38
  upsAlarmExternalAlarm2: netvision7.1.6.3.39
  upsAlarmExternalAlarm3: netvision7.1.6.3.40
  upsAlarmExternalAlarm4: netvision7.1.6.3.41
  upsAlarmUpsOutputOff: netvision7.1.6.3.56
  upsAlarmUpsSystemOff: netvision7.1.6.3.57
  upsAlarmCommunicationLost: netvision7.1.6.3.58
  emdSatatusTemperature: { oid: netvision7.1.10.1, unknown: [-1, 65535, 655350] }
  emdSatatusHumidity: { oid: netvision7.1.10.2, unknown: [-1, 65535, 655350] }
  upsTrapOnBattery: netvision7.2.0.1
  upsTrapAlarmEntryAdded: netvision7.2.0.3
  upsTrapAlarmEntryRemoved: netvision7.2.0.4
  upsTrapImminentStop: netvision7.2.0.5
  upsTrapOverload: netvision7.2.0.6
  upsTrapRedundancyLost: netvision7.2.0.7
  upsTrapBatteryCircuitOpen: netvision7.2.0.8
  upsTrapBatteryDischarged: netvision7.2.0.9
  upsTrapBatteryLow: netvision7.2.0.10
  upsTrapBatteryAlarm: netvision7.2.0.11
  upsTrapLoadOFF: netvision7.2.0.13
  upsTrapCommunicationLost: netvision7.2.0.14
  upsTrapOnBatteryPower: netvision7.2.0.15
  upsTrapBatteryTestfailed: netvision7.2.0.16
  upsTrapTemperatureAlarm: netvision7.2.0.17
  upsTrapPowerRestored: netvision7.2.0.23
  upsTrapComEstablished: netvision7.2.0.25

catalogue:
  upsAlarmImminentStop: { like: output, text: The output is about to go off }
  upsAlarmOverload: { like: overload }
  upsAlarmTemperature: { like: temperature }
  upsAlarmTransferLock: { like: bypass, severity: minor, text: Transfer to bypass is locked }
  upsAlarmAutoTransferImpossible: { like: bypass, severity: minor,
      text: Automatic transfer is impossible }
  upsAlarmInsufficientResources: { like: overload, text: There are too few modules for the load }
  upsAlarmRedundancyLost: { like: protection }
  upsAlarmOutputShortCircuit: { like: output, text: The output is short-circuited }
  upsAlarmMaintenance: { like: maintenance, text: Maintenance is due }
  upsAlarmGeneralFault: { like: equipment }
  upsAlarmBatteryCircuitOpen: { like: battery, text: The battery is disconnected }
  upsAlarmBatteryDischarged: { like: battery-low, text: The battery is discharged }
  upsAlarmLowBattery: { like: battery-low }
  upsAlarmOnBattery: { like: on-battery }
  upsAlarmBatteryTemperature: { like: temperature, text: The battery's temperature is out of range }
  upsAlarmBatteryRoom: { like: battery, text: There is an alarm in the battery room }
  upsAlarmBatteryTest: { like: battery-worn, text: The battery failed its test }
  upsAlarmBatteryFault: { like: battery }
  upsAlarmRectifierFault: { like: rectifier }
  upsAlarmRectifierAlarm: { like: rectifier, severity: minor }
  upsAlarmRecInputBad: { like: mains }
  upsAlarmGenSetGeneral: { like: generator }
  upsAlarmBatteryChargerFault: { like: charger }
  upsAlarmBatteryChargerAlarm: { like: charger, severity: minor, text: The charger needs attention }
  upsAlarmInverterFault: { like: inverter }
  upsAlarmInverterAlarm: { like: inverter, severity: minor }
  upsAlarmBypassFault: { like: bypass, text: Bypass fault }
  upsAlarmBypassAlarm: { like: bypass, severity: minor, text: The bypass needs attention }
  upsAlarmBypInputBad: { like: bypass, severity: minor, text: The bypass supply is out of range }
  upsAlarmPhaseRotationFault: { like: mains, text: The phases are in the wrong order }
  upsAlarmFansFailure: { like: fan }
  upsAlarmMaintenanceBypass: { like: bypass }
  upsAlarmUPSPowerOffActive: { like: output, text: The emergency stop is active }
  upsAlarmWrongConfiguration: { like: configuration }
  upsAlarmInternalFailure: { like: equipment, text: Internal failure }
  upsAlarmOptionalBoards: { like: equipment, severity: minor, text: An option board has a fault }
  upsAlarmExternalAlarm1: { like: contact, text: Input 1 is active }
  upsAlarmExternalAlarm2: { like: contact, text: Input 2 is active }
  upsAlarmExternalAlarm3: { like: contact, text: Input 3 is active }
  upsAlarmExternalAlarm4: { like: contact, text: Input 4 is active }
  upsAlarmUpsOutputOff: { like: output, text: The output is off }
  upsAlarmUpsSystemOff: { like: output, text: The UPS is off }
  upsAlarmCommunicationLost: { like: communication, text: The card has lost contact with the UPS }

maps:
  raises:
    upsTrapOnBattery: upsAlarmOnBattery
    upsTrapOnBatteryPower: upsAlarmOnBattery
    upsTrapImminentStop: upsAlarmImminentStop
    upsTrapOverload: upsAlarmOverload
    upsTrapRedundancyLost: upsAlarmRedundancyLost
    upsTrapBatteryCircuitOpen: upsAlarmBatteryCircuitOpen
    upsTrapBatteryDischarged: upsAlarmBatteryDischarged
    upsTrapBatteryLow: upsAlarmLowBattery
    upsTrapBatteryAlarm: upsAlarmBatteryFault
    upsTrapBatteryTestfailed: upsAlarmBatteryTest
    upsTrapTemperatureAlarm: upsAlarmTemperature
    upsTrapLoadOFF: upsAlarmUpsOutputOff
    upsTrapCommunicationLost: upsAlarmCommunicationLost
  clears:
    upsTrapPowerRestored: upsAlarmOnBattery
    upsTrapComEstablished: upsAlarmCommunicationLost

messages:
  - trap: [upsTrapOnBattery, upsTrapOnBatteryPower, upsTrapImminentStop, upsTrapOverload,
           upsTrapRedundancyLost, upsTrapBatteryCircuitOpen, upsTrapBatteryDischarged,
           upsTrapBatteryLow, upsTrapBatteryAlarm, upsTrapBatteryTestfailed,
           upsTrapTemperatureAlarm, upsTrapLoadOFF, upsTrapCommunicationLost]
    sets: { "${trap:raises}.0": 1 }

  - trap: [upsTrapPowerRestored, upsTrapComEstablished]
    sets: { "${trap:clears}.0": 0 }

  - trap: upsTrapAlarmEntryAdded
    sets: { $upsAlarmDescr: 1 }

  - trap: upsTrapAlarmEntryRemoved
    sets: { $upsAlarmDescr: 0 }

  # The table points to the objects below.
  - walk: upsAlarmDescr
    list: whole
    has: oid.upsAlarmDescr.instance
    raise: { code: "${oid.upsAlarmDescr.name}", qualifier: "${oid.upsAlarmDescr.name}" }

  - walk: upsAlarmDescr
    list: whole
    unless: { oid.upsAlarmDescr.beforeLast: 0 }
    raise: { code: equipment, qualifier: $upsAlarmDescr, severity: indeterminate,
        text: The UPS reports the alarm $upsAlarmDescr }

  - get: [upsIdentModel.0, upsIdentSerialNumber.0, upsIdentAgentSoftwareVersion.0,
          upsAlarmImminentStop.0, upsAlarmOverload.0, upsAlarmTemperature.0, upsAlarmTransferLock.0,
          upsAlarmAutoTransferImpossible.0, upsAlarmInsufficientResources.0,
          upsAlarmRedundancyLost.0, upsAlarmOutputShortCircuit.0, upsAlarmMaintenance.0,
          upsAlarmGeneralFault.0, upsAlarmBatteryCircuitOpen.0, upsAlarmBatteryDischarged.0,
          upsAlarmLowBattery.0, upsAlarmOnBattery.0, upsAlarmBatteryTemperature.0,
          upsAlarmBatteryRoom.0, upsAlarmBatteryTest.0, upsAlarmBatteryFault.0,
          upsAlarmRectifierFault.0, upsAlarmRectifierAlarm.0, upsAlarmRecInputBad.0,
          upsAlarmGenSetGeneral.0, upsAlarmBatteryChargerFault.0, upsAlarmBatteryChargerAlarm.0,
          upsAlarmInverterFault.0, upsAlarmInverterAlarm.0, upsAlarmBypassFault.0,
          upsAlarmBypassAlarm.0, upsAlarmBypInputBad.0, upsAlarmPhaseRotationFault.0,
          upsAlarmFansFailure.0, upsAlarmMaintenanceBypass.0, upsAlarmUPSPowerOffActive.0,
          upsAlarmWrongConfiguration.0, upsAlarmInternalFailure.0, upsAlarmOptionalBoards.0,
          upsAlarmExternalAlarm1.0, upsAlarmExternalAlarm2.0, upsAlarmExternalAlarm3.0,
          upsAlarmExternalAlarm4.0, upsAlarmUpsOutputOff.0, upsAlarmUpsSystemOff.0,
          upsAlarmCommunicationLost.0, upsOutputSource.0, upsBatteryStatus.0, upsBatteryVoltage.0,
          upsBatteryCurrent.0, upsEstimatedChargeRemaining.0, upsEstimatedMinutesRemaining.0,
          upsAmbientTemperature.0, emdSatatusTemperature.0, emdSatatusHumidity.0,
          upsInputFrequency.0, upsOutputFrequency.0, upsBypassFrequency.0]
    list: whole
    identity: { manufacturer: Socomec, model: $upsIdentModel, serial: $upsIdentSerialNumber,
        firmware: $upsIdentAgentSoftwareVersion }
    raise:
      - { state: $upsAlarmImminentStop, good: 0, fault: 1, code: upsAlarmImminentStop }
      - { state: $upsAlarmOverload, good: 0, fault: 1, code: upsAlarmOverload }
      - { state: $upsAlarmTemperature, good: 0, fault: 1, code: upsAlarmTemperature }
      - { state: $upsAlarmTransferLock, good: 0, fault: 1, code: upsAlarmTransferLock }
      - { state: $upsAlarmAutoTransferImpossible, good: 0, fault: 1,
          code: upsAlarmAutoTransferImpossible }
      - { state: $upsAlarmInsufficientResources, good: 0, fault: 1,
          code: upsAlarmInsufficientResources }
      - { state: $upsAlarmRedundancyLost, good: 0, fault: 1, code: upsAlarmRedundancyLost }
      - { state: $upsAlarmOutputShortCircuit, good: 0, fault: 1, code: upsAlarmOutputShortCircuit }
      - { state: $upsAlarmMaintenance, good: 0, fault: 1, code: upsAlarmMaintenance }
      - { state: $upsAlarmGeneralFault, good: 0, fault: 1, code: upsAlarmGeneralFault }
      - { state: $upsAlarmBatteryCircuitOpen, good: 0, fault: 1, code: upsAlarmBatteryCircuitOpen }
      - { state: $upsAlarmBatteryDischarged, good: 0, fault: 1, code: upsAlarmBatteryDischarged }
      - { state: $upsAlarmLowBattery, good: 0, fault: 1, code: upsAlarmLowBattery }
      - { state: $upsAlarmOnBattery, good: 0, fault: 1, code: upsAlarmOnBattery }
      - { state: $upsAlarmBatteryTemperature, good: 0, fault: 1, code: upsAlarmBatteryTemperature }
      - { state: $upsAlarmBatteryRoom, good: 0, fault: 1, code: upsAlarmBatteryRoom }
      - { state: $upsAlarmBatteryTest, good: 0, fault: 1, code: upsAlarmBatteryTest }
      - { state: $upsAlarmBatteryFault, good: 0, fault: 1, code: upsAlarmBatteryFault }
      - { state: $upsAlarmRectifierFault, good: 0, fault: 1, code: upsAlarmRectifierFault }
      - { state: $upsAlarmRectifierAlarm, good: 0, fault: 1, code: upsAlarmRectifierAlarm }
      - { state: $upsAlarmRecInputBad, good: 0, fault: 1, code: upsAlarmRecInputBad }
      - { state: $upsAlarmGenSetGeneral, good: 0, fault: 1, code: upsAlarmGenSetGeneral }
      - { state: $upsAlarmBatteryChargerFault, good: 0, fault: 1,
          code: upsAlarmBatteryChargerFault }
      - { state: $upsAlarmBatteryChargerAlarm, good: 0, fault: 1,
          code: upsAlarmBatteryChargerAlarm }
      - { state: $upsAlarmInverterFault, good: 0, fault: 1, code: upsAlarmInverterFault }
      - { state: $upsAlarmInverterAlarm, good: 0, fault: 1, code: upsAlarmInverterAlarm }
      - { state: $upsAlarmBypassFault, good: 0, fault: 1, code: upsAlarmBypassFault }
      - { state: $upsAlarmBypassAlarm, good: 0, fault: 1, code: upsAlarmBypassAlarm }
      - { state: $upsAlarmBypInputBad, good: 0, fault: 1, code: upsAlarmBypInputBad }
      - { state: $upsAlarmPhaseRotationFault, good: 0, fault: 1, code: upsAlarmPhaseRotationFault }
      - { state: $upsAlarmFansFailure, good: 0, fault: 1, code: upsAlarmFansFailure }
      - { state: $upsAlarmMaintenanceBypass, good: 0, fault: 1, code: upsAlarmMaintenanceBypass }
      - { state: $upsAlarmUPSPowerOffActive, good: 0, fault: 1, code: upsAlarmUPSPowerOffActive }
      - { state: $upsAlarmWrongConfiguration, good: 0, fault: 1, code: upsAlarmWrongConfiguration }
      - { state: $upsAlarmInternalFailure, good: 0, fault: 1, code: upsAlarmInternalFailure }
      - { state: $upsAlarmOptionalBoards, good: 0, fault: 1, code: upsAlarmOptionalBoards }
      - { state: $upsAlarmExternalAlarm1, good: 0, fault: 1, code: upsAlarmExternalAlarm1 }
      - { state: $upsAlarmExternalAlarm2, good: 0, fault: 1, code: upsAlarmExternalAlarm2 }
      - { state: $upsAlarmExternalAlarm3, good: 0, fault: 1, code: upsAlarmExternalAlarm3 }
      - { state: $upsAlarmExternalAlarm4, good: 0, fault: 1, code: upsAlarmExternalAlarm4 }
      - { state: $upsAlarmUpsOutputOff, good: 0, fault: 1, code: upsAlarmUpsOutputOff }
      - { state: $upsAlarmUpsSystemOff, good: 0, fault: 1, code: upsAlarmUpsSystemOff }
      - { state: $upsAlarmCommunicationLost, good: 0, fault: 1, code: upsAlarmCommunicationLost }
      - { state: $upsOutputSource, fault: [onBypass, onMaintenBypass], code: bypass }
      - { state: $upsOutputSource, fault: upsOff, code: output, text: The UPS is off }
      - { state: $upsBatteryStatus, fault: [batteryLow, batteryDepleted, batteryFailure,
          batteryDisconnected], code: battery, text: "Its status is ${state:words}" }
    reading:
      - { name: Output state, like: state, value: $upsOutputSource }
      - { name: Battery state, like: state, value: $upsBatteryStatus }
      - { name: Battery voltage, like: voltage, value: $upsBatteryVoltage, scale: 0.1 }
      - { name: Battery current, like: current, value: $upsBatteryCurrent, scale: 0.1 }
      - { name: Battery charge, like: charge, value: $upsEstimatedChargeRemaining }
      - { name: Battery time left, like: runtime, value: $upsEstimatedMinutesRemaining }
      - { name: Ambient temperature, like: celsius, value: $upsAmbientTemperature, scale: 0.1 }
      - { name: Probe temperature, like: celsius, value: $emdSatatusTemperature, scale: 0.1 }
      - { name: Probe humidity, like: humidity, value: $emdSatatusHumidity, scale: 0.1 }
      - { name: Input frequency, like: frequency, value: $upsInputFrequency, scale: 0.1 }
      - { name: Output frequency, like: frequency, value: $upsOutputFrequency, scale: 0.1 }
      - { name: Bypass frequency, like: frequency, value: $upsBypassFrequency, scale: 0.1 }

  - walk: [upsInputVoltage, upsInputCurrent]
    resource: input/$index
    label: Input $index
    reading:
      - { name: Voltage, like: voltage, value: $upsInputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $upsInputCurrent, scale: 0.1 }

  - walk: [upsOutputVoltage, upsOutputCurrent, upsOutputPercentLoad]
    resource: output/$index
    label: Output $index
    reading:
      - { name: Voltage, like: voltage, value: $upsOutputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $upsOutputCurrent, scale: 0.1 }
      - { name: Load, like: load, value: $upsOutputPercentLoad }

  - walk: upsBypassVoltage
    resource: bypass/$index
    label: Bypass $index
    reading:
      - { name: Voltage, like: voltage, value: $upsBypassVoltage, scale: 0.1 }

examples:
  - input: |
      upsAlarmOnBattery.0=1
      upsTrapAlarmEntryRemoved upsAlarmDescr.1=upsAlarmOnBattery
    expect:
      - { kind: raise, type: mains, severity: major, text: Running on battery }
      - { kind: clear, type: mains }
