description: Delta DC plants with an Orion controller
checked: "Recording: measurements. MIB only: the system's readings, alarms and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.20246
  answers: 1.3.6.1.4.1.20246.2.3.1

objects:
  orionBaseMib: 1.3.6.1.4.1.20246.2.3.1.1.1
  dcSoftwareVersion: { oid: orionBaseMib.2.1.4, fixed: true }
  dcAlarmEventCategory:
    { oid: orionBaseMib.2.2.2.1.2, labels: { 1: unknown, 2: urgent, 3: nonUrgent, 4: critical,
      5: allAlarm } }
  dcAlarmEventName: orionBaseMib.2.2.2.1.3
  dcAlarmEventIdentifier: orionBaseMib.2.2.2.1.4
  dcAlarmEventValue: { oid: orionBaseMib.2.2.2.1.5, labels: { 1: false, 3: true } }
  dcMainsFailureAlarm: { oid: orionBaseMib.2.2.5, labels: { 1: inactive, 2: active } }
  dcUrgentAlarmIdentifier: orionBaseMib.2.2.6
  dcUrgentAlarmValue:
    { oid: orionBaseMib.2.2.7, unknown: indeterminate, labels: &dcUrgentAlarmValue { 1: false,
      2: indeterminate, 3: true } }
  dcNonUrgentAlarmIdentifier: orionBaseMib.2.2.8
  dcNonUrgentAlarmValue:
    { oid: orionBaseMib.2.2.9, unknown: indeterminate, labels: *dcUrgentAlarmValue }
  dcUrgentAlarmName: orionBaseMib.2.2.10
  dcNonUrgentAlarmName: orionBaseMib.2.2.11
  dcCriticalAlarmIdentifier: orionBaseMib.2.2.14
  dcCriticalAlarmValue:
    { oid: orionBaseMib.2.2.15, unknown: indeterminate, labels: *dcUrgentAlarmValue }
  dcCriticalAlarmName: orionBaseMib.2.2.16
  dcSystemVoltage: { oid: orionBaseMib.2.3.1, unknown: 2147483647 }
  dcLoadCurrent: { oid: orionBaseMib.2.3.2, unknown: 2147483647 }
  dcBatteryCurrent: { oid: orionBaseMib.2.3.3, unknown: 2147483647 }
  dcBatteryTemperature: { oid: orionBaseMib.2.3.4, unknown: 2147483647 }
  dcChargeState:
    { oid: orionBaseMib.2.3.5, labels: { 1: float, 2: discharge, 3: equalize, 4: boost, 5: battTest,
      6: recharge, 7: sepCharge, 8: evCtrlCharge } }
  dcRectifierCurrent: { oid: orionBaseMib.2.3.7, unknown: 2147483647 }
  dcSystemPower: { oid: orionBaseMib.2.3.8, unknown: 2147483647 }
  dcRectifierSlotState:
    { oid: orionBaseMib.2.4.4.1.3, labels: { 1: noPos, 2: empty, 3: lost, 4: new, 5: off, 6: on } }
  dcRectifierMainStatus:
    { oid: orionBaseMib.2.4.4.1.4, labels: { 1: unknown, 2: on, 3: remoteOff, 4: off,
      5: temporaryInternalOff, 6: latchedInternalOff, 7: error, 8: notAuthenticated } }
  dcMeasurementName: { oid: orionBaseMib.2.9.1.1.2, fixed: true }
  dcMeasurementValue: { oid: orionBaseMib.2.9.1.1.3, unknown: 2147483647 }
  dcMeasurementScaleFactor: { oid: orionBaseMib.2.9.1.1.4, fixed: true }
  dcMeasurementUnit:
    { oid: orionBaseMib.2.9.1.1.5, fixed: true, labels: { 1: unknown, 2: none, 3: voltDC, 4: voltAC,
      5: ampere, 6: ampereHour, 7: temperature, 8: temperatureCoefficient, 9: watt, 10: wattHour,
      11: seconds, 12: percent, 13: hertz, 14: voltAmpere, 15: voltAmpereReactive,
      16: voltAmpereReactiveHour, 17: voltAmpereHour } }
  systemNonUrgentAlarm: orionBaseMib.3.1.0.1
  systemUrgentAlarm: orionBaseMib.3.1.0.2
  systemCriticalAlarm: orionBaseMib.3.1.0.3

maps:
  level: { critical: critical, urgent: major, nonUrgent: minor }
  factor: { -4: 1e-4, -3: 1e-3, -2: 1e-2, -1: 0.1, 0: 1, 1: 10, 2: 100, 3: 1000 }
  unit: { voltDC: voltage, voltAC: voltage, ampere: current, temperature: celsius, watt: power,
      hertz: frequency, percent: percent, ampereHour: capacity }
  quantity: { voltDC: Voltage, voltAC: Voltage, ampere: Current, temperature: Temperature,
      watt: Power, hertz: Frequency, percent: Level, ampereHour: Charge }

messages:
  - trap: systemCriticalAlarm
    unless: { dcCriticalAlarmIdentifier: 0 }
    raise:
      - { state: $dcCriticalAlarmValue, fault: true, code: "${dcCriticalAlarmName:kind|equipment}",
          severity: critical, text: $dcCriticalAlarmName, qualifier: $dcCriticalAlarmIdentifier }

  - trap: systemUrgentAlarm
    unless: { dcUrgentAlarmIdentifier: 0 }
    raise:
      - { state: $dcUrgentAlarmValue, fault: true, code: "${dcUrgentAlarmName:kind|equipment}",
          severity: major, text: $dcUrgentAlarmName, qualifier: $dcUrgentAlarmIdentifier }

  - trap: systemNonUrgentAlarm
    unless: { dcNonUrgentAlarmIdentifier: 0 }
    raise:
      - { state: $dcNonUrgentAlarmValue, fault: true,
          code: "${dcNonUrgentAlarmName:kind|equipment}", severity: minor,
          text: $dcNonUrgentAlarmName, qualifier: $dcNonUrgentAlarmIdentifier }

  # An alarm that is in several categories takes the first one's severity.
  - walk: [dcAlarmEventIdentifier, dcAlarmEventValue, dcAlarmEventName, dcAlarmEventCategory]
    list: whole
    unless: { dcAlarmEventIdentifier: 0 }
    raise:
      - { state: $dcAlarmEventValue, fault: true, code: "${dcAlarmEventName:kind|equipment}",
          severity: "${dcAlarmEventCategory:level|warning}", text: $dcAlarmEventName,
          qualifier: $dcAlarmEventIdentifier }

  - get: [dcSoftwareVersion.0, dcMainsFailureAlarm.0, dcSystemVoltage.0, dcLoadCurrent.0,
          dcSystemPower.0, dcRectifierCurrent.0, dcBatteryCurrent.0, dcBatteryTemperature.0,
          dcChargeState.0]
    list: whole
    identity: { manufacturer: Delta, model: Orion controller, firmware: $dcSoftwareVersion }
    raise:
      - { state: $dcMainsFailureAlarm, fault: active, code: mains }
    reading:
      - { name: System voltage, like: voltage, value: $dcSystemVoltage, scale: 0.01 }
      - { name: Load current, like: current, value: $dcLoadCurrent, scale: 0.1 }
      - { name: Load power, like: power, value: $dcSystemPower }
      - { name: Rectifier current, like: current, value: $dcRectifierCurrent, scale: 0.1 }
      - { name: Battery current, like: current, value: $dcBatteryCurrent, scale: 0.1 }
      - { name: Battery temperature, like: celsius, value: $dcBatteryTemperature, scale: 0.1 }
      - { name: Battery mode, like: state, value: $dcChargeState }

  - walk: [dcRectifierSlotState, dcRectifierMainStatus]
    resource: rectifier/$index
    label: Rectifier $index
    list: whole
    unless: { dcRectifierSlotState: [noPos, empty] }
    raise:
      - { state: $dcRectifierSlotState, fault: lost, code: communication,
          text: It no longer answers }
      - { state: $dcRectifierMainStatus, fault: [error, latchedInternalOff, notAuthenticated],
          code: rectifier, text: "Its status is ${state:words}" }

  - walk: [dcMeasurementName, dcMeasurementUnit, dcMeasurementValue, dcMeasurementScaleFactor]
    resource: measurement/$index
    label: $dcMeasurementName
    reading:
      - { name: "${dcMeasurementUnit:quantity}", like: "${dcMeasurementUnit:unit}",
          value: $dcMeasurementValue, scale: "${dcMeasurementScaleFactor:factor}", declared: true }

examples:
  - input: |
      dcAlarmEventCategory.1=urgent dcAlarmEventName.1="S Rectifier failure" dcAlarmEventIdentifier.1=12 dcAlarmEventValue.1=true
      systemUrgentAlarm dcUrgentAlarmIdentifier.0=12 dcUrgentAlarmValue.0=false dcUrgentAlarmName.0="S Rectifier failure"
    expect:
      - { kind: raise, type: rectifier, severity: major, text: S Rectifier failure }
      - { kind: clear, type: rectifier }
