description: Alpha DC plants with a Cordex HP controller
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.7309.5
  answers: 1.3.6.1.4.1.7309.5

objects:
  alarmActiveResourceId: 1.3.6.1.2.1.118.1.2.2.1.10
  alarmActiveModelPointer: 1.3.6.1.2.1.118.1.2.2.1.13
  alpha: 1.3.6.1.4.1.7309
  controllerInfoSoftwareVersion: { oid: alpha.5.1.3, fixed: true }
  componentListSerialNumber: { oid: alpha.5.2.1.2.1.6, fixed: true }
  dataListName: { oid: alpha.5.2.2.2.1.2, fixed: true }
  dataListUnit: { oid: alpha.5.2.2.2.1.4, fixed: true }
  dataNumberValue: { oid: alpha.5.2.3.2.1.2, unknown: 2147483647 }
  alarmTypeName: { oid: alpha.5.2.8.2.1.2, fixed: true }
  alarmState: alpha.5.2.9.2.1.1
  rectSysTotalOutputCurrent: { oid: alpha.5.3.1.1, unknown: 2147483647 }
  rectSysTotalOutputPower: { oid: alpha.5.3.1.2, unknown: 2147483647 }
  rectSysTotalCapacityInstalledAmps: { oid: alpha.5.3.1.3, unknown: 2147483647 }
  rectSysTotalCapacityInstalledPower: { oid: alpha.5.3.1.4, unknown: 2147483647 }
  rectSysAverageRectifierACInputVoltage: { oid: alpha.5.3.1.6, unknown: 2147483647 }
  rectSysSystemVoltage: { oid: alpha.5.3.1.10, unknown: 2147483647 }
  rectSysTotalLoadCurrent: { oid: alpha.5.3.1.11, unknown: 2147483647 }
  rectSysBatteryVoltage: { oid: alpha.5.3.1.12, unknown: 2147483647 }
  rectSysBatteryCurrent: { oid: alpha.5.3.1.13, unknown: 2147483647 }
  rectSysBatteryTemperature: { oid: alpha.5.3.1.14, unknown: 2147483647 }
  rectSysEstimatedSOCPercent: { oid: alpha.5.3.1.30, unknown: 2147483647 }
  alphaAlarmActiveState: alpha.100.1
  alphaAlarmClearState: alpha.100.2

maps:
  level: { 0: cleared, 1: warning, 2: minor, 3: major, 4: critical }
  # A trap points to the state of the alarm's model, which counts from 1.
  modelLevel: { 1: 0, 2: 1, 3: 2, 4: 3, 5: 4 }
  unit: { V: voltage, A: current, W: power, Degrees C: celsius }

messages:
  - trap: alphaAlarmActiveState
    sets: { "alarmState.${oid.alarmActiveResourceId.beforeLast}.${oid.alarmActiveModelPointer.beforeLast}.${oid.alarmActiveResourceId.last}": "${oid.alarmActiveModelPointer.last:modelLevel}" }

  - trap: alphaAlarmClearState
    sets: { "alarmState.${oid.alarmActiveResourceId.beforeLast}.${oid.alarmActiveModelPointer.beforeLast}.${oid.alarmActiveResourceId.last}": 0 }

  # The index is the kind of component, the alarm, and the component.
  - walk: alarmState
    with: alarmTypeName.$index1.$index2
    resource: component/$index1.$index3
    list: whole
    raise:
      - { state: $alarmState, code: "${alarmTypeName:kind|equipment}", severity: "${state:level}",
          text: $alarmTypeName, qualifier: $index2 }

  - get: [controllerInfoSoftwareVersion.0, componentListSerialNumber.1.1]
    identity: { manufacturer: Alpha Technologies, model: Cordex HP,
        serial: $componentListSerialNumber, firmware: $controllerInfoSoftwareVersion }

  - get: [rectSysSystemVoltage.0, rectSysTotalLoadCurrent.0, rectSysTotalOutputCurrent.0,
          rectSysTotalOutputPower.0, rectSysTotalCapacityInstalledAmps.0,
          rectSysTotalCapacityInstalledPower.0, rectSysAverageRectifierACInputVoltage.0,
          rectSysBatteryVoltage.0, rectSysBatteryCurrent.0, rectSysBatteryTemperature.0,
          rectSysEstimatedSOCPercent.0]
    reading:
      - { name: System voltage, like: voltage, value: $rectSysSystemVoltage, scale: 0.001 }
      - { name: Load current, like: current, value: $rectSysTotalLoadCurrent, scale: 0.001 }
      - { name: Rectifier current, like: current, value: $rectSysTotalOutputCurrent, scale: 0.001 }
      - { name: Rectifier power, like: power, value: $rectSysTotalOutputPower, scale: 0.001 }
      - { name: Installed current, like: current, value: $rectSysTotalCapacityInstalledAmps,
          scale: 0.001 }
      - { name: Installed power, like: power, value: $rectSysTotalCapacityInstalledPower,
          scale: 0.001 }
      - { name: Mains voltage, like: voltage, value: $rectSysAverageRectifierACInputVoltage,
          scale: 0.001 }
      - { name: Battery voltage, like: voltage, value: $rectSysBatteryVoltage, scale: 0.001 }
      - { name: Battery current, like: current, value: $rectSysBatteryCurrent, scale: 0.001 }
      - { name: Battery temperature, like: celsius, value: $rectSysBatteryTemperature,
          scale: 0.001 }
      - { name: Battery charge, like: charge, value: $rectSysEstimatedSOCPercent, scale: 0.001 }

  # Each kind of component has its own list of values, named in a table with a shorter index.
  - walk: dataNumberValue.4
    with: [dataListName.4.$index1, dataListUnit.4.$index1]
    resource: component/4.$index2
    label: Rectifier $index2
    reading:
      - { name: "${dataListName:words}", like: "${dataListUnit:unit}", value: $dataNumberValue,
          scale: 0.001, declared: true }

  - walk: dataNumberValue.13
    with: [dataListName.13.$index1, dataListUnit.13.$index1]
    resource: component/13.$index2
    label: Shunt $index2
    reading:
      - { name: "${dataListName:words}", like: "${dataListUnit:unit}", value: $dataNumberValue,
          scale: 0.001, declared: true }

  - walk: dataNumberValue.50
    with: [dataListName.50.$index1, dataListUnit.50.$index1]
    resource: component/50.$index2
    label: Battery string $index2
    reading:
      - { name: "${dataListName:words}", like: "${dataListUnit:unit}", value: $dataNumberValue,
          scale: 0.001, declared: true }

examples:
  - input: |
      alarmState.2.20015.1=3 alarmTypeName.2.20015="DC System 48V : AC Input Fail"
      alphaAlarmClearState alarmActiveModelPointer.0=1.3.6.1.2.1.118.1.1.2.1.20015.1 alarmActiveResourceId.0=1.3.6.1.4.1.7309.5.2.1.2.1.2.1
    expect:
      - { kind: raise, type: mains, severity: major, text: "DC System 48V : AC Input Fail" }
      - { kind: clear, type: mains }
