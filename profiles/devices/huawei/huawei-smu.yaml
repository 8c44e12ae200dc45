# hwSiteAlarmTable is not read: it holds the name and the configured level of every possible alarm,
# and not whether it is active.
description: Huawei DC plants with an SMU controller
checked: "Recording: an SMU11B's readings and idle states. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.2011.6.164
  answers: 1.3.6.1.4.1.2011.6.164.1

objects:
  hwSiteMonitorMIBObjects: 1.3.6.1.4.1.2011.6.164.1
  hwAlarmText: hwSiteMonitorMIBObjects.1.2.100.1.2
  hwAlarmLevel:
    { oid: hwSiteMonitorMIBObjects.1.2.100.1.3, labels: { 1: critical, 2: major, 3: minor,
      4: warning, 5: cleared, 255: unknown } }
  hwMonEquipSoftwareVersion: { oid: hwSiteMonitorMIBObjects.2.2.1.1.5, fixed: true }
  hwMonEquipSerialNo: { oid: hwSiteMonitorMIBObjects.2.2.1.1.9, fixed: true }
  hwMonitorOperStatus:
    { oid: hwSiteMonitorMIBObjects.2.2.1.1.99, labels: { 1: normal, 2: commRs485Fail,
      3: commNetFail, 4: fault, 254: alarmResume, 255: other } }
  hwRectsTotalCurrent: { oid: hwSiteMonitorMIBObjects.3.1.3, unknown: 2147483647 }
  hwRectEquipName: { oid: hwSiteMonitorMIBObjects.3.2.1.1.3, fixed: true }
  hwRectOutputCurrent: { oid: hwSiteMonitorMIBObjects.3.2.2.1.2, unknown: 2147483647 }
  hwRectOutputVoltage: { oid: hwSiteMonitorMIBObjects.3.2.2.1.3, unknown: 2147483647 }
  hwRectOperStatus:
    { oid: hwSiteMonitorMIBObjects.3.2.2.1.99, labels: { 1: normal, 2: fault, 3: protect,
      4: commFail, 5: switchOff, 6: invalid, 7: noConfig, 254: alarmResume, 255: other } }
  hwBattsTotalCurrent: { oid: hwSiteMonitorMIBObjects.4.2.1, unknown: 2147483647 }
  hwBattsPreDischargeTime: { oid: hwSiteMonitorMIBObjects.4.2.2, unknown: 2147483647 }
  hwBattsChargeStatus:
    { oid: hwSiteMonitorMIBObjects.4.2.3, labels: { 1: floatCharge, 2: boostCharge, 3: disCharge,
      255: unknown } }
  hwBattStringEquipName: { oid: hwSiteMonitorMIBObjects.4.4.1.1.3, fixed: true }
  hwBattStringCurrent: { oid: hwSiteMonitorMIBObjects.4.4.2.1.2, unknown: 2147483647 }
  hwBattStringRemainCapacityPercent: { oid: hwSiteMonitorMIBObjects.4.4.2.1.3, unknown: 2147483647 }
  hwBattStringTemprature: { oid: hwSiteMonitorMIBObjects.4.4.2.1.6, unknown: 2147483647 }
  hwBattStringOperStatus:
    { oid: hwSiteMonitorMIBObjects.4.4.2.1.99, labels: { 1: normal, 2: tempHigh, 3: tempLow,
      4: loopBreak, 5: overCurrent, 6: unbalance, 254: alarmResume, 255: other } }
  hwApOrAblVoltage: { oid: hwSiteMonitorMIBObjects.5.2.1.1.4, unknown: 2147483647 }
  hwBpOrBclVoltage: { oid: hwSiteMonitorMIBObjects.5.2.1.1.5, unknown: 2147483647 }
  hwCpOrCalVoltage: { oid: hwSiteMonitorMIBObjects.5.2.1.1.6, unknown: 2147483647 }
  hwAphaseCurrent: { oid: hwSiteMonitorMIBObjects.5.2.1.1.7, unknown: 2147483647 }
  hwBphaseCurrent: { oid: hwSiteMonitorMIBObjects.5.2.1.1.8, unknown: 2147483647 }
  hwCphaseCurrent: { oid: hwSiteMonitorMIBObjects.5.2.1.1.9, unknown: 2147483647 }
  hwAcInputOperStatus:
    { oid: hwSiteMonitorMIBObjects.5.2.1.1.99, labels: { 1: normal, 2: acOff, 3: acAbsent,
      4: voltHigh, 5: voltLow, 254: alarmResume, 255: other } }
  hwAcInputBreakerOperStatus:
    { oid: hwSiteMonitorMIBObjects.5.2.2.1.99, labels: &hwAcInputBreakerOperStatus { 1: normal,
      2: disconnect, 254: alarmResume, 255: other } }
  hwDcsTotalVoltage: { oid: hwSiteMonitorMIBObjects.6.1.3, unknown: 2147483647 }
  hwDcsTotalCurrent: { oid: hwSiteMonitorMIBObjects.6.1.4, unknown: 2147483647 }
  hwDcsTotalPower: { oid: hwSiteMonitorMIBObjects.6.1.5, unknown: 2147483647 }
  hwDcOutputVoltage: { oid: hwSiteMonitorMIBObjects.6.2.1.1.4, unknown: 2147483647 }
  hwDcOutputCurrent: { oid: hwSiteMonitorMIBObjects.6.2.1.1.5, unknown: 2147483647 }
  hwDcOutputOperStatus:
    { oid: hwSiteMonitorMIBObjects.6.2.1.1.99, labels: { 1: normal, 2: voltHigh, 3: voltLow,
      254: alarmResume, 255: other } }
  hwLoadBranchOperStatus:
    { oid: hwSiteMonitorMIBObjects.6.2.2.1.99, labels: *hwAcInputBreakerOperStatus }
  hwLvdUnitEquipName: { oid: hwSiteMonitorMIBObjects.7.2.1.1.3, fixed: true }
  hwSetLvdVoltage: { oid: hwSiteMonitorMIBObjects.7.2.1.1.5, fixed: true }
  hwLvdBranchOperStatus:
    { oid: hwSiteMonitorMIBObjects.7.2.1.1.99, labels: { 1: normal, 2: lowVoltOff, 3: backgroundOff,
      4: localManualOff, 5: lowTempOff, 6: highTempOff, 254: alarmResume, 255: other } }
  hwEnvTempEquipName: { oid: hwSiteMonitorMIBObjects.8.2.1.1.3, fixed: true }
  hwEnvTemperature: { oid: hwSiteMonitorMIBObjects.8.2.1.1.4, unknown: 2147483647 }
  hwEnvTempSensorOperStatus:
    { oid: hwSiteMonitorMIBObjects.8.2.1.1.99, labels: { 1: normal, 2: tempHigh, 3: tempLow,
      4: notInslot, 254: alarmResume, 255: other } }
  hwEnvHumiEquipName: { oid: hwSiteMonitorMIBObjects.8.2.2.1.3, fixed: true }
  hwEnvHumiSensorOperStatus:
    { oid: hwSiteMonitorMIBObjects.8.2.2.1.99, labels: { 1: normal, 2: humidityHigh, 3: humidityLow,
      4: notInslot, 254: alarmResume, 255: other } }
  hwSpareDigitalEquipName: { oid: hwSiteMonitorMIBObjects.8.2.3.1.3, fixed: true }
  hwSpareDigitalOperStatus:
    { oid: hwSiteMonitorMIBObjects.8.2.3.1.99, labels: { 1: normal, 2: alarm, 254: alarmResume,
      255: other } }

maps:
  level: { critical: critical, major: major, minor: minor, warning: warning }
  dc: { voltHigh: high, voltLow: low }
  string: { tempHigh: Too hot, tempLow: Too cold, loopBreak: Its loop is broken,
      overCurrent: Its current is too high, unbalance: Its blocks' voltages differ }
  mains: { acOff: Mains failure, acAbsent: A phase is missing, voltHigh: The mains voltage is high,
      voltLow: The mains voltage is low }

messages:
  # An alarm's trap has an odd number, and the one that ends it the next. Most carry a polled state.
  - trap: any
    has: hwAlarmText
    match: { trap: '[02468]$' }
    sets: varbinds
    continue: true

  - trap: any
    has: hwAlarmText
    match: { trap: '[02468]$' }
    clear: &alarm { code: "${hwAlarmText:kind|equipment}", qualifier: $hwAlarmText,
        severity: "${hwAlarmLevel:level|indeterminate}", text: $hwAlarmText, operatorClears: true }

  - trap: any
    has: hwAlarmText
    unless: { hwRectOperStatus: normal, hwBattStringOperStatus: normal, hwAcInputOperStatus: normal,
        hwDcOutputOperStatus: normal, hwLvdBranchOperStatus: normal }
    sets: varbinds

  - trap: any
    has: hwAlarmText
    raise: *alarm

  - get: [hwDcsTotalVoltage.0, hwDcsTotalCurrent.0, hwDcsTotalPower.0, hwRectsTotalCurrent.0,
          hwBattsTotalCurrent.0, hwBattsPreDischargeTime.0, hwBattsChargeStatus.0,
          hwMonEquipSerialNo.1, hwMonEquipSoftwareVersion.1]
    identity: { manufacturer: Huawei, serial: $hwMonEquipSerialNo,
        firmware: $hwMonEquipSoftwareVersion }
    reading:
      - { name: System voltage, like: voltage, value: $hwDcsTotalVoltage, scale: 0.1 }
      - { name: Load current, like: current, value: $hwDcsTotalCurrent, scale: 0.1 }
      - { name: Load power, like: power, value: $hwDcsTotalPower }
      - { name: Rectifier current, like: current, value: $hwRectsTotalCurrent, scale: 0.1 }
      - { name: Battery current, like: current, value: $hwBattsTotalCurrent, scale: 0.1 }
      - { name: Battery time left, like: runtime, value: $hwBattsPreDischargeTime }
      - { name: Battery mode, like: state, value: $hwBattsChargeStatus }

  - walk: hwMonitorOperStatus
    resource: monitor/$index
    list: whole
    raise:
      - { state: $hwMonitorOperStatus, good: [normal, alarmResume], fault: [commRs485Fail,
          commNetFail, fault], code: equipment, text: "The controller reports: ${state:words}" }

  - walk: [hwRectOperStatus, hwRectOutputCurrent, hwRectOutputVoltage]
    with: hwRectEquipName.$index
    resource: rectifier/$index
    label: "${hwRectEquipName|Rectifier}"
    list: whole
    raise:
      - { state: $hwRectOperStatus, good: [normal, alarmResume, switchOff, noConfig, invalid],
          fault: [fault, protect, commFail], code: rectifier, text: "Its status is ${state:words}" }
    reading:
      - { name: Output current, like: current, value: $hwRectOutputCurrent, scale: 0.1 }
      - { name: Output voltage, like: voltage, value: $hwRectOutputVoltage, scale: 0.1 }

  - walk: [hwBattStringOperStatus, hwBattStringCurrent, hwBattStringRemainCapacityPercent,
           hwBattStringTemprature]
    with: hwBattStringEquipName.$index
    resource: battery/$index
    label: "${hwBattStringEquipName|Battery}"
    list: whole
    raise:
      - { state: $hwBattStringOperStatus, good: [normal, alarmResume], code: battery,
          text: "${state:string}" }
    reading:
      - { name: Current, like: current, value: $hwBattStringCurrent, scale: 0.1 }
      - { name: Charge, like: charge, value: $hwBattStringRemainCapacityPercent, scale: 0.1 }
      - { name: Temperature, like: celsius, value: $hwBattStringTemprature, scale: 0.1 }

  - walk: [hwAcInputOperStatus, hwApOrAblVoltage, hwBpOrBclVoltage, hwCpOrCalVoltage,
           hwAphaseCurrent, hwBphaseCurrent, hwCphaseCurrent]
    resource: mains/$index
    list: whole
    raise:
      - { state: $hwAcInputOperStatus, good: [normal, alarmResume], code: mains,
          text: "${state:mains}" }
    reading:
      - { name: Mains phase A voltage, like: voltage, value: $hwApOrAblVoltage, scale: 0.1 }
      - { name: Mains phase B voltage, like: voltage, value: $hwBpOrBclVoltage, scale: 0.1 }
      - { name: Mains phase C voltage, like: voltage, value: $hwCpOrCalVoltage, scale: 0.1 }
      - { name: Mains phase A current, like: current, value: $hwAphaseCurrent, scale: 0.1 }
      - { name: Mains phase B current, like: current, value: $hwBphaseCurrent, scale: 0.1 }
      - { name: Mains phase C current, like: current, value: $hwCphaseCurrent, scale: 0.1 }

  - walk: hwAcInputBreakerOperStatus
    resource: mains-breaker/$index
    list: whole
    raise:
      - { state: $hwAcInputBreakerOperStatus, fault: disconnect, code: fuse,
          text: A mains breaker is open }

  - walk: [hwDcOutputOperStatus, hwDcOutputVoltage, hwDcOutputCurrent]
    resource: output/$index
    label: Output $index
    list: whole
    raise:
      - { state: $hwDcOutputOperStatus, fault: [voltHigh, voltLow], code: dc-voltage,
          text: "The voltage is ${state:dc}" }
    reading:
      - { name: Voltage, like: voltage, value: $hwDcOutputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $hwDcOutputCurrent, scale: 0.1 }

  - walk: hwLoadBranchOperStatus
    resource: load/$index
    label: Load $index
    list: whole
    raise:
      - { state: $hwLoadBranchOperStatus, fault: disconnect, code: fuse }

  - walk: [hwLvdUnitEquipName, hwLvdBranchOperStatus, hwSetLvdVoltage]
    resource: disconnect/$index
    label: "${hwLvdUnitEquipName|Disconnect}"
    list: whole
    raise:
      - { state: $hwLvdBranchOperStatus, good: [normal, alarmResume], code: disconnect,
          text: "It is open: ${state:words}" }
    reading:
      - { name: Opening voltage, like: voltage, value: $hwSetLvdVoltage, scale: 0.1 }

  - walk: [hwEnvTempEquipName, hwEnvTempSensorOperStatus, hwEnvTemperature]
    resource: probe/$index
    label: $hwEnvTempEquipName
    list: whole
    raise:
      - { state: $hwEnvTempSensorOperStatus, fault: [tempHigh, tempLow], code: temperature }
    reading:
      - { name: Temperature, like: celsius, value: $hwEnvTemperature, scale: 0.1 }

  - walk: [hwEnvHumiEquipName, hwEnvHumiSensorOperStatus]
    resource: hygrometer/$index
    label: $hwEnvHumiEquipName
    list: whole
    raise:
      - { state: $hwEnvHumiSensorOperStatus, fault: [humidityHigh, humidityLow], code: humidity }

  - walk: [hwSpareDigitalEquipName, hwSpareDigitalOperStatus]
    resource: input/$index
    label: $hwSpareDigitalEquipName
    list: whole
    raise:
      - { state: $hwSpareDigitalOperStatus, fault: alarm, code: contact }

examples:
  - input: |
      hwAcInputOperStatus.1=2
      hwAcInputOperStatus.1=1
    expect: [{ kind: raise, type: mains, text: Mains failure }, { kind: clear, type: mains }]
