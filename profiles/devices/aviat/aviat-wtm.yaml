description: Aviat WTM 4000 microwave radios
checked: >-
  Recording: readings. MIB only: the alarm table and traps. There was no MIB for power, SNR and
  capacity
extends: [link-state, entity-sensors]
recognise:
  sysObjectID: 1.3.6.1.4.1.2509.11
  answers: 1.3.6.1.4.1.2509.9

objects:
  aviatModules: 1.3.6.1.4.1.2509.9
  aviatRfFreqTx: { oid: aviatModules.5.2.1.1.1, fixed: true }
  aviatRxPerformRslReadingCurrent: aviatModules.15.2.2.1.4
  aviatAlarmRaisedInstanceNotification: aviatModules.47.0.1
  aviatAlarmClearedInstanceNotification: aviatModules.47.0.2
  aviatAlarmUnstableInstanceNotification: aviatModules.47.0.3
  aviatAlarmTypeDescription: { oid: aviatModules.47.2.1.1.3, fixed: true }
  aviatAlarmInstanceCurrentSeverity:
    { oid: aviatModules.47.2.3.1.6, labels: &ItuPerceivedSeverity { 1: cleared, 2: indeterminate,
      3: critical, 4: major, 5: minor, 6: warning } }
  aviatAlarmRaisedInstanceDescription: aviatModules.47.2.5.1.2
  aviatAlarmRaisedInstanceSeverity: { oid: aviatModules.47.2.5.1.3, labels: *ItuPerceivedSeverity }
  aviatAlarmEntityName: aviatModules.47.2.7.1
  aviatAlarmTypeID: aviatModules.47.2.7.2
  entPhysicalName: { oid: 1.3.6.1.2.1.47.1.1.1.1.7, fixed: true }
  aviatCapacityRx: 1.3.6.1.4.1.2509.9.3.2.1.1.12
  aviatSnr: 1.3.6.1.4.1.2509.9.33.2.2.1.3
  aviatTxPower: 1.3.6.1.4.1.2509.9.33.2.2.1.7

messages:
  - trap: [aviatAlarmRaisedInstanceNotification, aviatAlarmUnstableInstanceNotification]
    with: aviatAlarmTypeDescription.$aviatAlarmTypeID
    resource: $aviatAlarmEntityName
    raise: &alarm { code: "${aviatAlarmTypeDescription:kind|equipment}",
        qualifier: $aviatAlarmTypeID, severity: $aviatAlarmInstanceCurrentSeverity,
        text: $aviatAlarmTypeDescription }

  - trap: aviatAlarmClearedInstanceNotification
    with: aviatAlarmTypeDescription.$aviatAlarmTypeID
    resource: $aviatAlarmEntityName
    clear: *alarm

  # Traps give only a type's number, so the types' descriptions are read beforehand.
  - walk: aviatAlarmTypeDescription
    ignore: true

  - walk: [aviatAlarmRaisedInstanceSeverity, aviatAlarmRaisedInstanceDescription]
    with: [entPhysicalName.$index1, aviatAlarmTypeDescription.$index2]
    resource: "${entPhysicalName|radio}"
    list: whole
    raise: { code: "${aviatAlarmTypeDescription:kind|equipment}", qualifier: $index2,
        severity: $aviatAlarmRaisedInstanceSeverity, text: $aviatAlarmRaisedInstanceDescription }

  - get: sysDescr.0
    identity: { manufacturer: Aviat Networks }

  - walk: [aviatRxPerformRslReadingCurrent, aviatTxPower, aviatSnr, aviatCapacityRx, aviatRfFreqTx]
    with: entPhysicalName.$index
    resource: carrier/$index
    label: "${entPhysicalName|Carrier}"
    reading:
      - { name: Receive level, like: rx-level, value: $aviatRxPerformRslReadingCurrent, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $aviatTxPower, scale: 0.1 }
      - { name: SNR, like: quality, value: $aviatSnr, scale: 0.1 }
      - { name: Capacity, like: rate, value: $aviatCapacityRx, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $aviatRfFreqTx, scale: 0.001 }

examples:
  - input: |
      aviatAlarmTypeDescription.40="Demodulator not locked"
      aviatAlarmRaisedInstanceNotification aviatAlarmEntityName.0=Carrier1/1 aviatAlarmTypeID.0=40 aviatAlarmInstanceCurrentSeverity.0=3
    expect: { kind: raise, resource: Carrier1/1, type: los, severity: critical }
