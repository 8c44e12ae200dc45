description: Ceragon FibeAir IP-10, IP-20 and IP-50 microwave radios
checked: "Recording: an IP-20's readings. MIB only: the alarm table and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.2281
  answers: 1.3.6.1.4.1.2281.10

objects:
  microwave-radio: 1.3.6.1.4.1.2281
  genEquipUnitIduTemperature: microwave-radio.10.1.1.9
  genEquipUnitIduVoltageInput: microwave-radio.10.1.1.10
  genEquipInventorySerialNumber: { oid: microwave-radio.10.1.2.10.1.1.6, fixed: true }
  genEquipCurrentAlarmId: microwave-radio.10.3.1.2.1.3
  genEquipCurrentAlarmSeverity:
    { oid: microwave-radio.10.3.1.2.1.6, labels: { 0: indeterminate, 1: critical, 2: major,
      3: minor, 4: warning, 5: cleared } }
  genEquipCurrentAlarmIfIndex: microwave-radio.10.3.1.2.1.7
  genEquipCurrentAlarmDesc: microwave-radio.10.3.1.2.1.9
  genEquipCurrentAlarmState:
    { oid: microwave-radio.10.3.1.2.1.12, labels: { 0: cleared, 1: raised, 2: event } }
  genEquipRfuStatusRxLevel: microwave-radio.10.5.1.1.2
  genEquipRfuStatusTxLevel: microwave-radio.10.5.1.1.3
  genEquipRfuStatusRxLevelDiversity: microwave-radio.10.5.1.1.10
  genEquipRfuStatusPATemp: microwave-radio.10.5.1.1.24
  genEquipRfuCfgTxFreq: { oid: microwave-radio.10.5.2.1.3, fixed: true }
  genEquipRfuCfgRxFreq: { oid: microwave-radio.10.5.2.1.4, fixed: true }
  genEquipRadioStatusMSE: microwave-radio.10.7.1.1.2
  genEquipRadioStatusXPI: microwave-radio.10.7.1.1.5
  genEquipRadioMRMCCurrTxBitrate: microwave-radio.10.7.4.1.1.7
  genEquipRadioMRMCCurrRxBitrate: microwave-radio.10.7.4.1.1.11
  ifName: { oid: 1.3.6.1.2.1.31.1.1.1.1, fixed: true }
  heartbeatV3Trap: microwave-radio.11.3
  generalNGV3Trap: microwave-radio.11.2000
  heartbeatNGV3Trap: microwave-radio.11.2001
  heartbeatTrap: 1.3.6.1.4.1.2281.0.2001

messages:
  - trap: [heartbeatTrap, heartbeatV3Trap, heartbeatNGV3Trap]
    ignore: true

  - trap: any
    where: { genEquipCurrentAlarmState: cleared }
    clear: &alarm { code: "${genEquipCurrentAlarmDesc:kind|equipment}",
        resource: "interface/${genEquipCurrentAlarmIfIndex|0}", qualifier: $genEquipCurrentAlarmId,
        severity: $genEquipCurrentAlarmSeverity, text: $genEquipCurrentAlarmDesc }

  - trap: any
    where: { genEquipCurrentAlarmState: raised }
    raise: *alarm

  - trap: any
    has: genEquipCurrentAlarmDesc
    event: *alarm

  - walk: [genEquipCurrentAlarmId, genEquipCurrentAlarmSeverity, genEquipCurrentAlarmIfIndex,
           genEquipCurrentAlarmDesc, genEquipCurrentAlarmState]
    list: whole
    unless: { genEquipCurrentAlarmState: [cleared, event] }
    raise: *alarm

  - get: [genEquipUnitIduTemperature.0, genEquipUnitIduVoltageInput.0,
          genEquipInventorySerialNumber.127]
    identity: { manufacturer: Ceragon, serial: $genEquipInventorySerialNumber }
    reading:
      - { name: Temperature, like: celsius, value: $genEquipUnitIduTemperature }
      - { name: Supply voltage, like: voltage, value: $genEquipUnitIduVoltageInput }

  - walk: [genEquipRfuStatusRxLevel, genEquipRfuStatusRxLevelDiversity, genEquipRfuStatusTxLevel,
           genEquipRfuStatusPATemp, genEquipRfuCfgTxFreq, genEquipRfuCfgRxFreq,
           genEquipRadioStatusMSE, genEquipRadioStatusXPI, genEquipRadioMRMCCurrTxBitrate,
           genEquipRadioMRMCCurrRxBitrate]
    with: ifName.$index
    resource: interface/$index
    label: "${ifName|Radio}"
    reading:
      - { name: Receive level, like: rx-level, value: $genEquipRfuStatusRxLevel }
      - { name: Diversity receive level, like: rx-level, value: $genEquipRfuStatusRxLevelDiversity }
      - { name: Transmit power, like: tx-level, value: $genEquipRfuStatusTxLevel }
      - { name: Amplifier temperature, like: celsius, value: $genEquipRfuStatusPATemp }
      - { name: Transmit frequency, like: radio-frequency, value: $genEquipRfuCfgTxFreq,
          scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $genEquipRfuCfgRxFreq,
          scale: 0.001 }
      - { name: MSE, like: quality, value: $genEquipRadioStatusMSE, scale: 0.01 }
      - { name: XPI, like: quality, value: $genEquipRadioStatusXPI, scale: 0.01 }
      - { name: Transmit capacity, like: rate, value: $genEquipRadioMRMCCurrTxBitrate,
          scale: 0.001 }
      - { name: Receive capacity, like: rate, value: $genEquipRadioMRMCCurrRxBitrate, scale: 0.001 }

examples:
  - input: |
      genEquipCurrentAlarmId.7=603 genEquipCurrentAlarmSeverity.7=critical genEquipCurrentAlarmIfIndex.7=268451905 genEquipCurrentAlarmDesc.7="Radio loss of frame" genEquipCurrentAlarmState.7=raised
      generalNGV3Trap genEquipCurrentAlarmId.7=603 genEquipCurrentAlarmIfIndex.7=268451905 genEquipCurrentAlarmDesc.7="Radio loss of frame" genEquipCurrentAlarmState.7=cleared
    expect:
      - { kind: raise, type: los, severity: critical, text: Radio loss of frame }
      - { kind: clear, type: los }
