description: Vertiv and Emerson NetSure DC plants with an NCU or ACU+ controller
checked: "Recording: readings, and traps. MIB only: the alarm table"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.6302
  answers: 1.3.6.1.4.1.6302.2.1

objects:
  powerMIB: 1.3.6.1.4.1.6302.2.1
  identModel: { oid: powerMIB.1.2, fixed: true }
  identControllerFirmwareVersion: { oid: powerMIB.1.3, fixed: true }
  identControllerSerialNumber: { oid: powerMIB.1.6, fixed: true }
  systemStatus:
    { oid: powerMIB.2.1, labels: &Status { 1: unknown, 2: normal, 3: warning, 4: minor, 5: major,
      6: critical, 7: unmanaged, 8: restricted, 9: testing, 10: disabled } }
  systemVoltage: { oid: powerMIB.2.2, unknown: 2147483647 }
  systemCurrent: { oid: powerMIB.2.3, unknown: 2147483647 }
  systemUsedCapacity: { oid: powerMIB.2.4, unknown: 2147483647 }
  psBatteryVoltage: { oid: powerMIB.2.5.1, unknown: 2147483647 }
  psTotalBatteryCurrent: { oid: powerMIB.2.5.2, unknown: 2147483647 }
  psBatteryCapacity: { oid: powerMIB.2.5.3, unknown: 2147483647 }
  psBatteryCurrent: { oid: powerMIB.2.5.5.1.2, unknown: 2147483647 }
  psBatteryName: { oid: powerMIB.2.5.5.1.3, fixed: true }
  psInputLineAVoltage: { oid: powerMIB.2.6.1, unknown: 2147483647 }
  psInputLineBVoltage: { oid: powerMIB.2.6.2, unknown: 2147483647 }
  psInputLineCVoltage: { oid: powerMIB.2.6.3, unknown: 2147483647 }
  psTemperature1: { oid: powerMIB.2.7.1, unknown: 2147483647 }
  psTemperature2: { oid: powerMIB.2.7.2, unknown: 2147483647 }
  psTemperatureMeasurement: { oid: powerMIB.2.7.3.1.2, unknown: 2147483647 }
  psTemperatureName: { oid: powerMIB.2.7.3.1.3, fixed: true }
  psStatusCommunication: { oid: powerMIB.2.8, labels: { 1: unknown, 2: normal, 3: interrupt } }
  psStatusBatteryMode:
    { oid: powerMIB.2.9, labels: { 1: unknown, 2: floatCharging, 3: shortTest, 4: bcForTest,
      5: manualTesting, 6: planTesting, 7: acFailTesting, 8: acFail, 9: manualBC, 10: autoBC,
      11: cyclicBC, 12: masterBC, 13: masterBT } }
  psRectifierCurrent: { oid: powerMIB.2.11.4.1.6, unknown: 2147483647 }
  psRectifierIdent: { oid: powerMIB.2.11.4.1.7, fixed: true }
  psRectifierFail:
    { oid: powerMIB.2.11.4.1.8, labels: &StatusChange { 1: activated, 2: deactivated } }
  psDistributionLoadCurrent: { oid: powerMIB.2.12.2.1.2, unknown: 2147483647 }
  psDistributionLoadName: { oid: powerMIB.2.12.2.1.3, fixed: true }
  psConverterVoltage: { oid: powerMIB.2.13.4, unknown: 2147483647 }
  psTotalConverterCurrent: { oid: powerMIB.2.13.5, unknown: 2147483647 }
  psConverterCurrent: { oid: powerMIB.2.13.6.1.6, unknown: 2147483647 }
  psConverterIdent: { oid: powerMIB.2.13.6.1.7, fixed: true }
  psConverterFail: { oid: powerMIB.2.13.6.1.8, labels: *StatusChange }
  alarmStatusChange: { oid: powerMIB.4.1.3, labels: *StatusChange }
  alarmSeverity: { oid: powerMIB.4.1.4, labels: *Status }
  alarmDescription: { oid: powerMIB.4.1.5, unknown: 2147483647 }
  alarmType: powerMIB.4.1.6
  alarmTrap: powerMIB.5.1
  alarmActiveTrap: powerMIB.5.2
  alarmCeaseTrap: powerMIB.5.3

maps:
  level: { normal: cleared, warning: warning, minor: minor, major: major, critical: critical,
      testing: cleared }

messages:
  - trap: alarmTrap
    where: { alarmStatusChange: activated }
    raise: &alarm { code: "${alarmDescription:kind|equipment}", qualifier: $alarmType,
        severity: "${alarmSeverity:level|indeterminate}", text: $alarmDescription }

  - trap: alarmActiveTrap
    raise: *alarm

  - trap: [alarmTrap, alarmCeaseTrap]
    clear: *alarm

  - walk: [alarmStatusChange, alarmSeverity, alarmDescription, alarmType]
    list: whole
    unless: { alarmStatusChange: deactivated }
    raise: *alarm

  - get: [identModel.0, identControllerSerialNumber.0, identControllerFirmwareVersion.0,
          systemStatus.0, psStatusCommunication.0, psStatusBatteryMode.0, systemVoltage.0,
          systemCurrent.0, systemUsedCapacity.0, psBatteryVoltage.0, psTotalBatteryCurrent.0,
          psBatteryCapacity.0, psInputLineAVoltage.0, psInputLineBVoltage.0, psInputLineCVoltage.0,
          psTemperature1.0, psTemperature2.0, psConverterVoltage.0, psTotalConverterCurrent.0]
    list: whole
    identity: { manufacturer: Vertiv, model: $identModel, serial: $identControllerSerialNumber,
        firmware: $identControllerFirmwareVersion }
    raise:
      - { state: $systemStatus, code: summary, severity: "${state:level|unknown}",
          text: The plant's status is $state }
      - { state: $psStatusCommunication, fault: interrupt, code: communication }
      - { state: $psStatusBatteryMode, fault: acFail, code: on-battery }
    reading:
      - { name: System voltage, like: voltage, value: $systemVoltage, scale: 0.001 }
      - { name: Load current, like: current, value: $systemCurrent, scale: 0.001 }
      - { name: Rectifier load, like: load, value: $systemUsedCapacity }
      - { name: Battery voltage, like: voltage, value: $psBatteryVoltage, scale: 0.001 }
      - { name: Battery current, like: current, value: $psTotalBatteryCurrent, scale: 0.001 }
      - { name: Battery charge, like: charge, value: $psBatteryCapacity }
      - { name: Battery mode, like: state, value: $psStatusBatteryMode }
      - { name: Mains phase A voltage, like: voltage, value: $psInputLineAVoltage, scale: 0.001 }
      - { name: Mains phase B voltage, like: voltage, value: $psInputLineBVoltage, scale: 0.001 }
      - { name: Mains phase C voltage, like: voltage, value: $psInputLineCVoltage, scale: 0.001 }
      - { name: Temperature 1, like: celsius, value: $psTemperature1, scale: 0.001 }
      - { name: Temperature 2, like: celsius, value: $psTemperature2, scale: 0.001 }
      - { name: Converter voltage, like: voltage, value: $psConverterVoltage, scale: 0.001 }
      - { name: Converter current, like: current, value: $psTotalConverterCurrent, scale: 0.001 }

  - walk: [psBatteryName, psBatteryCurrent]
    resource: battery/$index
    label: $psBatteryName
    reading:
      - { name: Current, like: current, value: $psBatteryCurrent, scale: 0.001 }

  - walk: [psTemperatureName, psTemperatureMeasurement]
    resource: probe/$index
    label: $psTemperatureName
    reading:
      - { name: Temperature, like: celsius, value: $psTemperatureMeasurement, scale: 0.001 }

  - walk: [psDistributionLoadName, psDistributionLoadCurrent]
    resource: load/$index
    label: $psDistributionLoadName
    reading:
      - { name: Current, like: current, value: $psDistributionLoadCurrent, scale: 0.001 }

  - walk: [psRectifierIdent, psRectifierFail, psRectifierCurrent]
    resource: rectifier/$index
    label: "${psRectifierIdent|Rectifier}"
    list: whole
    raise:
      - { state: $psRectifierFail, fault: activated, code: rectifier }
    reading:
      - { name: Output current, like: current, value: $psRectifierCurrent, scale: 0.001 }

  - walk: [psConverterIdent, psConverterFail, psConverterCurrent]
    resource: converter/$index
    label: "${psConverterIdent|Converter}"
    list: whole
    raise:
      - { state: $psConverterFail, fault: activated, code: converter }
    reading:
      - { name: Output current, like: current, value: $psConverterCurrent, scale: 0.001 }

examples:
  - input: |
      alarmStatusChange.5697=activated alarmSeverity.5697=critical alarmDescription.5697="Under Voltage 1, its owner: Power System" alarmType.5697=77980
      alarmCeaseTrap alarmSeverity=critical alarmDescription="Under Voltage 1, its owner: Power System" alarmType=77980
    expect:
      - { kind: raise, type: dc-voltage, severity: critical, text: "Under Voltage 1, its owner: Power System" }
      - { kind: clear, type: dc-voltage }
