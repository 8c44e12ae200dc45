description: CE+T TSI inverter systems with a T2S controller
checked: "Recording: readings and the alarm table. MIB only: traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.12551.4
  answers: 1.3.6.1.4.1.12551.4

objects:
  tsiObjects: 1.3.6.1.4.1.12551.4.1
  tsiModuleSeen: { oid: tsiObjects.1.1.1.2, labels: { 0: no, 1: yes } }
  tsiModuleVout: tsiObjects.1.1.1.16
  tsiModuleIout: tsiObjects.1.1.1.17
  tsiModulePoutW: tsiObjects.1.1.1.18
  tsiModuleVinAC: tsiObjects.1.1.1.20
  tsiModuleVinDC: tsiObjects.1.1.1.25
  tsiModuleTemperature: tsiObjects.1.1.1.28
  tsiPhaseAvailablePowerRatioW: tsiObjects.2.2.1.2
  tsiPhaseCurrentPowerInW: tsiObjects.2.2.1.12
  tsiPhaseInstalledPowerInW: tsiObjects.2.2.1.14
  tsiNbMinorAlarm: tsiObjects.5.1
  tsiNbMajorAlarm: tsiObjects.5.2
  tsiAlarmID: tsiObjects.5.4.1.2
  tsiAlarmType: { oid: tsiObjects.5.4.1.3, labels: { 0: noAlarm, 1: minor, 2: major } }
  tsiAlarmSource:
    { oid: tsiObjects.5.4.1.4, labels: { 0: t2s, 1: module01, 2: module02, 3: module03, 4: module04,
      5: module05, 6: module06, 7: module07, 8: module08, 9: module09, 10: module10, 11: module11,
      12: module12, 13: module13, 14: module14, 15: module15, 16: module16, 17: module17,
      18: module18, 19: module19, 20: module20, 21: module21, 22: module22, 23: module23,
      24: module24, 25: module25, 26: module26, 27: module27, 28: module28, 29: module29,
      30: module30, 31: module31, 32: module32, 33: system } }
  tsiAlarmDescription: tsiObjects.5.4.1.5
  tsiTrapMajorAlarmAdded: tsiObjects.6.0.1
  tsiTrapMajorAlarmRemoved: tsiObjects.6.0.2
  tsiTrapMinorAlarmAdded: tsiObjects.6.0.3
  tsiTrapMinorAlarmRemoved: tsiObjects.6.0.4
  tsiT2SSoftwareVersion: { oid: tsiObjects.8.1, fixed: true }
  tsiT2SSerialNumber: { oid: tsiObjects.8.2, fixed: true }

messages:
  - trap: tsiTrapMajorAlarmAdded
    resource: $tsiAlarmSource
    label: $tsiAlarmSource
    unless: { tsiAlarmID: 272 }
    raise: { code: "${tsiAlarmDescription:kind|inverter}", qualifier: $tsiAlarmID, severity: major,
        text: $tsiAlarmDescription }

  - trap: tsiTrapMinorAlarmAdded
    resource: $tsiAlarmSource
    label: $tsiAlarmSource
    unless: { tsiAlarmID: 272 }
    raise: { code: "${tsiAlarmDescription:kind|inverter}", qualifier: $tsiAlarmID, severity: minor,
        text: $tsiAlarmDescription }

  - trap: [tsiTrapMajorAlarmRemoved, tsiTrapMinorAlarmRemoved]
    resource: $tsiAlarmSource
    clear: { code: "${tsiAlarmDescription:kind|inverter}", qualifier: $tsiAlarmID }

  # Alarm 272, a missing module, also stands for each slot that is planned and not yet filled.
  - walk: [tsiAlarmType, tsiAlarmID, tsiAlarmSource, tsiAlarmDescription]
    resource: $tsiAlarmSource
    label: $tsiAlarmSource
    list: whole
    unless: { tsiAlarmType: noAlarm, tsiAlarmID: 272 }
    raise: { code: "${tsiAlarmDescription:kind|inverter}", qualifier: $tsiAlarmID,
        severity: "${tsiAlarmType|indeterminate}", text: $tsiAlarmDescription }

  - walk: tsiModuleSeen
    resource: module/$index
    label: Module $index
    list: whole
    once: { tsiModuleSeen: yes }
    raise:
      - { state: $tsiModuleSeen, fault: no, code: missing, severity: minor, text: It is missing,
          operatorClears: true }

  - walk: tsiModuleSeen
    with: [tsiModuleVout.$index, tsiModuleIout.$index, tsiModulePoutW.$index, tsiModuleVinAC.$index,
        tsiModuleVinDC.$index, tsiModuleTemperature.$index]
    resource: module/$index
    label: Module $index
    where: { tsiModuleSeen: yes }
    reading:
      - { name: Output voltage, like: voltage, value: $tsiModuleVout, scale: 0.1 }
      - { name: Output current, like: current, value: $tsiModuleIout, scale: 0.1 }
      - { name: Output power, like: power, value: $tsiModulePoutW }
      - { name: Mains voltage, like: voltage, value: $tsiModuleVinAC, scale: 0.1 }
      - { name: DC voltage, like: voltage, value: $tsiModuleVinDC, scale: 0.1 }
      - { name: Temperature, like: celsius, value: $tsiModuleTemperature }

  - walk: [tsiPhaseInstalledPowerInW, tsiPhaseCurrentPowerInW, tsiPhaseAvailablePowerRatioW]
    resource: output/$index
    label: Phase $index
    unless: { tsiPhaseInstalledPowerInW: 0 }
    reading:
      - { name: Output power, like: power, value: $tsiPhaseCurrentPowerInW }
      - { name: Installed power, like: power, value: $tsiPhaseInstalledPowerInW }
      - { name: Load, like: load, value: $tsiPhaseAvailablePowerRatioW }

  - get: [tsiT2SSerialNumber.0, tsiT2SSoftwareVersion.0, tsiNbMinorAlarm.0, tsiNbMajorAlarm.0]
    identity: { manufacturer: CE+T, model: TSI inverter system, serial: $tsiT2SSerialNumber,
        firmware: $tsiT2SSoftwareVersion }
    reading:
      - { name: Minor alarms, like: count, value: $tsiNbMinorAlarm }
      - { name: Major alarms, like: count, value: $tsiNbMajorAlarm }

examples:
  - input: |
      tsiAlarmID.4=1 tsiAlarmType.4=major tsiAlarmSource.4=module04 tsiAlarmDescription.4="Fan Failure"
      tsiTrapMajorAlarmRemoved tsiAlarmID.4=1 tsiAlarmSource.4=module04 tsiAlarmDescription.4="Fan Failure"
    expect:
      - { kind: raise, type: fan, severity: major, text: "module04: Fan Failure" }
      - { kind: clear, type: fan }
