description: Siklu EtherHaul millimetre-wave radios
checked: "Recording: readings. MIB only: the alarm table and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.31926
  answers: 1.3.6.1.4.1.31926

objects:
  radioBridgeRoot: 1.3.6.1.4.1.31926
  rbSysVoltage: radioBridgeRoot.1.1
  rbSysTemperature: radioBridgeRoot.1.2
  rfOperationalFrequency: radioBridgeRoot.2.1.1.4
  rfOperationalState: { oid: radioBridgeRoot.2.1.1.17, labels: { 1: true, 2: false } }
  rfAverageCinr: radioBridgeRoot.2.1.1.18
  rfAverageRssi: radioBridgeRoot.2.1.1.19
  rfTxPower: radioBridgeRoot.2.1.1.42
  trapCurrentAlarm: radioBridgeRoot.3.11
  rbCurrentAlarmLastTrapType:
    { oid: radioBridgeRoot.11.1.4, labels: { 1: alarm-up, 2: alarm-down } }
  rbCurrentAlarmType: radioBridgeRoot.11.2.1.2
  rbCurrentAlarmTypeName: radioBridgeRoot.11.2.1.3
  rbCurrentAlarmSource: radioBridgeRoot.11.2.1.4
  rbCurrentAlarmSeverity:
    { oid: radioBridgeRoot.11.2.1.5, labels: { 1: critical, 2: major, 3: minor, 4: warning,
      5: no-alarm } }
  entPhysicalModelName: { oid: 1.3.6.1.2.1.47.1.1.1.1.13, fixed: true }

maps:
  alarm: { 1: link-down, 2: temperature, 3: radio, 4: power-supply, 5: errors, 6: maintenance,
      7: transmitter, 8: synchronisation, 9: power-supply, 10: rx-level, 11: rx-level, 12: errors }
  level: { no-alarm: cleared }

messages:
  - trap: trapCurrentAlarm
    where: { rbCurrentAlarmLastTrapType: alarm-down }
    clear: &alarm { code: "${rbCurrentAlarmType:alarm|equipment}",
        resource: "${rbCurrentAlarmSource|radio}", qualifier: $rbCurrentAlarmType,
        severity: "${rbCurrentAlarmSeverity:level}", text: "${rbCurrentAlarmTypeName:words}" }

  - trap: trapCurrentAlarm
    raise: *alarm

  - walk: [rbCurrentAlarmType, rbCurrentAlarmTypeName, rbCurrentAlarmSource, rbCurrentAlarmSeverity]
    list: whole
    raise: *alarm

  - get: [rbSysVoltage.0, rbSysTemperature.0, entPhysicalModelName.1]
    identity: { manufacturer: Siklu, model: $entPhysicalModelName }
    reading:
      - { name: Supply voltage, like: voltage, value: $rbSysVoltage }
      - { name: Temperature, like: celsius, value: $rbSysTemperature }

  - walk: [rfOperationalState, rfAverageRssi, rfTxPower, rfAverageCinr, rfOperationalFrequency]
    resource: radio/$index
    label: Radio $index
    list: whole
    raise:
      - { state: $rfOperationalState, fault: false, code: los, text: The radio link is down }
    reading:
      - { name: Receive level, like: rx-level, value: $rfAverageRssi }
      - { name: Transmit power, like: tx-level, value: $rfTxPower }
      - { name: CINR, like: quality, value: $rfAverageCinr }
      - { name: Frequency, like: radio-frequency, value: $rfOperationalFrequency }

examples:
  - input: |
      rbCurrentAlarmType.1=10 rbCurrentAlarmTypeName.1="rssi-out-of-range" rbCurrentAlarmSource.1=rf rbCurrentAlarmSeverity.1=minor
      trapCurrentAlarm rbCurrentAlarmType.1=10 rbCurrentAlarmSource.1=rf rbCurrentAlarmLastTrapType.0=alarm-down
    expect:
      - { kind: raise, type: rx-level, severity: minor, text: rssi out of range }
      - { kind: clear, type: rx-level }
