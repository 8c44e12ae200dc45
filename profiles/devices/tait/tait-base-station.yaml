description: Tait TB7300, TB9300 and TB9400 base stations
checked: "Recording: a TB9300's readings and idle alarms. MIB only: faults. It declares no traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.3570.2.2
  answers: 1.3.6.1.4.1.3570.2.2

objects:
  mibObjects: 1.3.6.1.4.1.3570.2.2.2.1
  healthRunMode: { oid: mibObjects.1.1.2.2, labels: { 0: offline, 1: online, 2: unknown } }
  rctInfoSerialNumber: { oid: mibObjects.2.2.1.1.2, fixed: true }
  rctInfoFirmwareVersion: { oid: mibObjects.2.2.1.1.4, fixed: true }
  rctSelectedChannelTxFreq: mibObjects.2.2.2.6
  rctSelectedChannelRxFreq: mibObjects.2.2.2.7
  rctRfReceiverRSSI: mibObjects.2.2.4.1
  rctRfReceiverLC1RSSI: mibObjects.2.2.4.2
  rctRfReceiverLC2RSSI: mibObjects.2.2.4.3
  rctTemperatureBoard: mibObjects.2.2.6.1
  paTxOutputForwardPower: mibObjects.2.3.2.1
  paTxOutputVSWR: mibObjects.2.3.2.2
  pmuStateBatteryInVoltage: mibObjects.2.4.2.3
  pmuStateOutCurrent: mibObjects.2.4.2.4
  pmuStateOutVoltage: mibObjects.2.4.2.5
  rctAlarmRxSynthOutOfLock:
    { oid: mibObjects.3.3.2, labels: &AlarmState { 0: unavailable, 1: cleared, 2: raised,
      3: disabled } }
  rctAlarmInvalidChannelSelected: { oid: mibObjects.3.3.3, labels: *AlarmState }
  rctAlarmOverTemperature: { oid: mibObjects.3.3.10, labels: *AlarmState }
  rctAlarmTxCalibrationInvalid: { oid: mibObjects.3.3.13, labels: *AlarmState }
  rctAlarmRxCalibrationInvalid: { oid: mibObjects.3.3.14, labels: *AlarmState }
  rctAlarmInvalidConfiguration: { oid: mibObjects.3.3.15, labels: *AlarmState }
  rctAlarm25MHzSynthOutOfLock: { oid: mibObjects.3.3.16, labels: *AlarmState }
  rctAlarm6144MHzSynthOutOfLock: { oid: mibObjects.3.3.17, labels: *AlarmState }
  rctAlarmTxFSynthOutOfLock: { oid: mibObjects.3.3.18, labels: *AlarmState }
  rctAlarmSimulcastSynch: { oid: mibObjects.3.3.19, labels: *AlarmState }
  rctAlarmReceiverSynch: { oid: mibObjects.3.3.20, labels: *AlarmState }
  rctAlarmTxRSynthOutOfLock: { oid: mibObjects.3.3.21, labels: *AlarmState }
  paAlarmNoPADetected: { oid: mibObjects.3.4.1, labels: *AlarmState }
  paAlarmInvalidFirmware: { oid: mibObjects.3.4.2, labels: *AlarmState }
  paAlarmInvalidCalibration: { oid: mibObjects.3.4.3, labels: *AlarmState }
  paAlarmForwardPowerLow: { oid: mibObjects.3.4.5, labels: *AlarmState }
  paAlarmPowerFoldback: { oid: mibObjects.3.4.7, labels: *AlarmState }
  paAlarmReversePowerHigh: { oid: mibObjects.3.4.8, labels: *AlarmState }
  paAlarmShutdownImminent: { oid: mibObjects.3.4.9, labels: *AlarmState }
  paAlarmVSWRFault: { oid: mibObjects.3.4.10, labels: *AlarmState }
  paAlarmDriverCurrentHigh: { oid: mibObjects.3.4.11, labels: *AlarmState }
  paAlarmFinal1CurrentHigh: { oid: mibObjects.3.4.12, labels: *AlarmState }
  paAlarmFinal2CurrentHigh: { oid: mibObjects.3.4.13, labels: *AlarmState }
  paAlarmCurrentImbalance: { oid: mibObjects.3.4.14, labels: *AlarmState }
  paAlarmSupplyVoltageLow: { oid: mibObjects.3.4.15, labels: *AlarmState }
  paAlarmSupplyVoltageHigh: { oid: mibObjects.3.4.16, labels: *AlarmState }
  paAlarmDriverTemperatureHigh: { oid: mibObjects.3.4.17, labels: *AlarmState }
  paAlarmFinal1TemperatureHigh: { oid: mibObjects.3.4.18, labels: *AlarmState }
  paAlarmFinal2TemperatureHigh: { oid: mibObjects.3.4.19, labels: *AlarmState }
  pmuAlarmNoPMUDetected: { oid: mibObjects.3.5.1, labels: *AlarmState }
  pmuAlarmInvalidFirmware: { oid: mibObjects.3.5.2, labels: *AlarmState }
  pmuAlarmMainsFailure: { oid: mibObjects.3.5.4, labels: *AlarmState }
  pmuAlarmSelfTestFailure: { oid: mibObjects.3.5.5, labels: *AlarmState }
  pmuAlarmShutdownImminent: { oid: mibObjects.3.5.6, labels: *AlarmState }
  pmuAlarmTemperatureHigh: { oid: mibObjects.3.5.7, labels: *AlarmState }
  pmuAlarmBatteryProtect: { oid: mibObjects.3.5.8, labels: *AlarmState }
  pmuAlarmBatteryVoltageLow: { oid: mibObjects.3.5.9, labels: *AlarmState }
  pmuAlarmBatteryVoltageHigh: { oid: mibObjects.3.5.10, labels: *AlarmState }
  pmuAlarmCurrentOutHigh: { oid: mibObjects.3.5.11, labels: *AlarmState }
  pmuAlarmVoltageOutLow: { oid: mibObjects.3.5.12, labels: *AlarmState }
  pmuAlarmVoltageOutHigh: { oid: mibObjects.3.5.13, labels: *AlarmState }
  customAlarm1: { oid: mibObjects.3.6.1, labels: *AlarmState }
  customAlarm2: { oid: mibObjects.3.6.2, labels: *AlarmState }
  customAlarm3: { oid: mibObjects.3.6.3, labels: *AlarmState }
  customAlarm4: { oid: mibObjects.3.6.4, labels: *AlarmState }
  customAlarm5: { oid: mibObjects.3.6.5, labels: *AlarmState }
  customAlarm6: { oid: mibObjects.3.6.6, labels: *AlarmState }
  customAlarm7: { oid: mibObjects.3.6.7, labels: *AlarmState }
  customAlarm8: { oid: mibObjects.3.6.8, labels: *AlarmState }
  customAlarm9: { oid: mibObjects.3.6.9, labels: *AlarmState }
  customAlarm10: { oid: mibObjects.3.6.10, labels: *AlarmState }
  customAlarm11: { oid: mibObjects.3.6.11, labels: *AlarmState }
  customAlarm12: { oid: mibObjects.3.6.12, labels: *AlarmState }
  fpAlarmFan1: { oid: mibObjects.3.7.1, labels: *AlarmState }
  fpAlarmFan2: { oid: mibObjects.3.7.2, labels: *AlarmState }
  fpAlarmFan3: { oid: mibObjects.3.7.3, labels: *AlarmState }
  fpAlarmNoFPDetected: { oid: mibObjects.3.7.4, labels: *AlarmState }
  fpAlarmInvalidFirmware: { oid: mibObjects.3.7.5, labels: *AlarmState }
  systemAlarmAmbientTempLow: { oid: mibObjects.3.8.1, labels: *AlarmState }
  systemAlarmAmbientTempHigh: { oid: mibObjects.3.8.2, labels: *AlarmState }
  systemAlarmExternalRefAbsent: { oid: mibObjects.3.8.3, labels: *AlarmState }
  systemAlarmQoSJitter: { oid: mibObjects.3.8.4, labels: *AlarmState }
  systemAlarmQoSLostPackets: { oid: mibObjects.3.8.5, labels: *AlarmState }
  systemAlarmFallbackControlled: { oid: mibObjects.3.8.6, labels: *AlarmState }
  systemAlarmDuplicateNodePriority: { oid: mibObjects.3.8.7, labels: *AlarmState }
  systemAlarmNTPSynchronisation: { oid: mibObjects.3.8.8, labels: *AlarmState }
  systemAlarm1PPSAbsent: { oid: mibObjects.3.8.9, labels: *AlarmState }
  systemAlarmQoSTransmitBuffer: { oid: mibObjects.3.8.10, labels: *AlarmState }
  systemAlarmCartesianLoopUnstable: { oid: mibObjects.3.8.11, labels: *AlarmState }
  systemAlarmTxRCableAbsent: { oid: mibObjects.3.8.12, labels: *AlarmState }

messages:
  - get: [rctInfoSerialNumber.0, rctInfoFirmwareVersion.0, healthRunMode.0,
          systemAlarmAmbientTempLow.0, systemAlarmAmbientTempHigh.0, systemAlarmExternalRefAbsent.0,
          systemAlarm1PPSAbsent.0, systemAlarmNTPSynchronisation.0, systemAlarmQoSJitter.0,
          systemAlarmQoSLostPackets.0, systemAlarmQoSTransmitBuffer.0,
          systemAlarmFallbackControlled.0, systemAlarmDuplicateNodePriority.0,
          systemAlarmCartesianLoopUnstable.0, systemAlarmTxRCableAbsent.0, customAlarm1.0,
          customAlarm2.0, customAlarm3.0, customAlarm4.0, customAlarm5.0, customAlarm6.0,
          customAlarm7.0, customAlarm8.0, customAlarm9.0, customAlarm10.0, customAlarm11.0,
          customAlarm12.0]
    list: whole
    identity: { manufacturer: Tait, serial: $rctInfoSerialNumber,
        firmware: $rctInfoFirmwareVersion }
    raise:
      - { state: $healthRunMode, fault: offline, code: maintenance, severity: major,
          text: The base station is offline }
      - { state: $systemAlarmAmbientTempLow, fault: raised, code: too-cold }
      - { state: $systemAlarmAmbientTempHigh, fault: raised, code: too-hot }
      - { state: $systemAlarmExternalRefAbsent, fault: raised, code: synchronisation,
          text: The external reference is absent }
      - { state: $systemAlarm1PPSAbsent, fault: raised, code: synchronisation,
          text: The 1PPS pulse is absent }
      - { state: $systemAlarmNTPSynchronisation, fault: raised, code: synchronisation,
          text: NTP is not synchronised }
      - { state: $systemAlarmQoSJitter, fault: raised, code: errors,
          text: The network's jitter is high }
      - { state: $systemAlarmQoSLostPackets, fault: raised, code: errors,
          text: The network loses packets }
      - { state: $systemAlarmQoSTransmitBuffer, fault: raised, code: errors,
          text: The transmit buffer has run empty }
      - { state: $systemAlarmFallbackControlled, fault: raised, code: communication,
          text: It has lost its node and runs in fallback }
      - { state: $systemAlarmDuplicateNodePriority, fault: raised, code: configuration,
          text: Two nodes have the same priority }
      - { state: $systemAlarmCartesianLoopUnstable, fault: raised, code: transmitter,
          text: The Cartesian loop is unstable }
      - { state: $systemAlarmTxRCableAbsent, fault: raised, code: transmitter,
          text: The feedback cable is absent }
      - { state: $customAlarm1, fault: raised, code: contact, text: Custom alarm 1 is active }
      - { state: $customAlarm2, fault: raised, code: contact, text: Custom alarm 2 is active }
      - { state: $customAlarm3, fault: raised, code: contact, text: Custom alarm 3 is active }
      - { state: $customAlarm4, fault: raised, code: contact, text: Custom alarm 4 is active }
      - { state: $customAlarm5, fault: raised, code: contact, text: Custom alarm 5 is active }
      - { state: $customAlarm6, fault: raised, code: contact, text: Custom alarm 6 is active }
      - { state: $customAlarm7, fault: raised, code: contact, text: Custom alarm 7 is active }
      - { state: $customAlarm8, fault: raised, code: contact, text: Custom alarm 8 is active }
      - { state: $customAlarm9, fault: raised, code: contact, text: Custom alarm 9 is active }
      - { state: $customAlarm10, fault: raised, code: contact, text: Custom alarm 10 is active }
      - { state: $customAlarm11, fault: raised, code: contact, text: Custom alarm 11 is active }
      - { state: $customAlarm12, fault: raised, code: contact, text: Custom alarm 12 is active }

  - get: [rctAlarmRxSynthOutOfLock.0, rctAlarmTxFSynthOutOfLock.0, rctAlarmTxRSynthOutOfLock.0,
          rctAlarm25MHzSynthOutOfLock.0, rctAlarm6144MHzSynthOutOfLock.0,
          rctAlarmInvalidChannelSelected.0, rctAlarmInvalidConfiguration.0,
          rctAlarmOverTemperature.0, rctAlarmTxCalibrationInvalid.0, rctAlarmRxCalibrationInvalid.0,
          rctAlarmSimulcastSynch.0, rctAlarmReceiverSynch.0, rctRfReceiverRSSI.0,
          rctRfReceiverLC1RSSI.0, rctRfReceiverLC2RSSI.0, rctTemperatureBoard.0,
          rctSelectedChannelTxFreq.0, rctSelectedChannelRxFreq.0]
    resource: reciter
    label: Reciter
    list: whole
    raise:
      - { state: $rctAlarmRxSynthOutOfLock, fault: raised, code: radio,
          text: The receiver's synthesiser is unlocked }
      - { state: $rctAlarmTxFSynthOutOfLock, fault: raised, code: transmitter,
          text: The forward synthesiser is unlocked }
      - { state: $rctAlarmTxRSynthOutOfLock, fault: raised, code: transmitter,
          text: The reverse synthesiser is unlocked }
      - { state: $rctAlarm25MHzSynthOutOfLock, fault: raised, code: radio,
          text: The 25 MHz synthesiser is unlocked }
      - { state: $rctAlarm6144MHzSynthOutOfLock, fault: raised, code: radio,
          text: The 61.44 MHz synthesiser is unlocked }
      - { state: $rctAlarmInvalidChannelSelected, fault: raised, code: configuration,
          severity: major, text: The channel is not valid }
      - { state: $rctAlarmInvalidConfiguration, fault: raised, code: configuration }
      - { state: $rctAlarmOverTemperature, fault: raised, code: too-hot }
      - { state: $rctAlarmTxCalibrationInvalid, fault: raised, code: transmitter,
          text: Its calibration is not valid }
      - { state: $rctAlarmRxCalibrationInvalid, fault: raised, code: radio,
          text: Its calibration is not valid }
      - { state: $rctAlarmSimulcastSynch, fault: raised, code: synchronisation,
          text: Simulcast is not synchronised }
      - { state: $rctAlarmReceiverSynch, fault: raised, code: synchronisation,
          text: The receiver is not synchronised }
    reading:
      - { name: Receive level, like: rx-level, value: $rctRfReceiverRSSI, scale: 0.01 }
      - { name: Channel 1 receive level, like: rx-level, value: $rctRfReceiverLC1RSSI, scale: 0.01 }
      - { name: Channel 2 receive level, like: rx-level, value: $rctRfReceiverLC2RSSI, scale: 0.01 }
      - { name: Temperature, like: celsius, value: $rctTemperatureBoard }
      - { name: Transmit frequency, like: radio-frequency, value: $rctSelectedChannelTxFreq,
          scale: 1e-6 }
      - { name: Receive frequency, like: radio-frequency, value: $rctSelectedChannelRxFreq,
          scale: 1e-6 }

  - get: [paAlarmNoPADetected.0, paAlarmInvalidFirmware.0, paAlarmInvalidCalibration.0,
          paAlarmForwardPowerLow.0, paAlarmPowerFoldback.0, paAlarmShutdownImminent.0,
          paAlarmReversePowerHigh.0, paAlarmVSWRFault.0, paAlarmDriverCurrentHigh.0,
          paAlarmFinal1CurrentHigh.0, paAlarmFinal2CurrentHigh.0, paAlarmCurrentImbalance.0,
          paAlarmSupplyVoltageLow.0, paAlarmSupplyVoltageHigh.0, paAlarmDriverTemperatureHigh.0,
          paAlarmFinal1TemperatureHigh.0, paAlarmFinal2TemperatureHigh.0, paTxOutputForwardPower.0,
          paTxOutputVSWR.0]
    resource: amplifier
    label: Amplifier
    list: whole
    raise:
      - { state: $paAlarmNoPADetected, fault: raised, code: missing, text: It is missing }
      - { state: $paAlarmInvalidFirmware, fault: raised, code: configuration,
          text: Its firmware is not valid }
      - { state: $paAlarmInvalidCalibration, fault: raised, code: transmitter,
          text: Its calibration is not valid }
      - { state: $paAlarmForwardPowerLow, fault: raised, code: transmitter,
          text: The forward power is low }
      - { state: $paAlarmPowerFoldback, fault: raised, code: transmitter,
          text: It has reduced its power }
      - { state: $paAlarmShutdownImminent, fault: raised, code: transmitter, severity: critical,
          text: It is about to shut down }
      - { state: $paAlarmReversePowerHigh, fault: raised, code: antenna,
          text: The reverse power is high }
      - { state: $paAlarmVSWRFault, fault: raised, code: antenna, text: The VSWR is high }
      - { state: $paAlarmDriverCurrentHigh, fault: raised, code: transmitter,
          text: The driver's current is high }
      - { state: $paAlarmFinal1CurrentHigh, fault: raised, code: transmitter,
          text: Final stage 1's current is high }
      - { state: $paAlarmFinal2CurrentHigh, fault: raised, code: transmitter,
          text: Final stage 2's current is high }
      - { state: $paAlarmCurrentImbalance, fault: raised, code: transmitter,
          text: The final stages' currents differ }
      - { state: $paAlarmSupplyVoltageLow, fault: raised, code: power-supply,
          text: Its supply is low }
      - { state: $paAlarmSupplyVoltageHigh, fault: raised, code: power-supply,
          text: Its supply is high }
      - { state: $paAlarmDriverTemperatureHigh, fault: raised, code: too-hot,
          text: The driver is too hot }
      - { state: $paAlarmFinal1TemperatureHigh, fault: raised, code: too-hot,
          text: Final stage 1 is too hot }
      - { state: $paAlarmFinal2TemperatureHigh, fault: raised, code: too-hot,
          text: Final stage 2 is too hot }
    reading:
      - { name: Forward power, like: power, value: $paTxOutputForwardPower }
      - { name: VSWR, like: count, value: $paTxOutputVSWR, scale: 0.1 }

  - get: [pmuAlarmNoPMUDetected.0, pmuAlarmInvalidFirmware.0, pmuAlarmMainsFailure.0,
          pmuAlarmSelfTestFailure.0, pmuAlarmShutdownImminent.0, pmuAlarmTemperatureHigh.0,
          pmuAlarmBatteryProtect.0, pmuAlarmBatteryVoltageLow.0, pmuAlarmBatteryVoltageHigh.0,
          pmuAlarmCurrentOutHigh.0, pmuAlarmVoltageOutLow.0, pmuAlarmVoltageOutHigh.0,
          pmuStateOutVoltage.0, pmuStateOutCurrent.0, pmuStateBatteryInVoltage.0]
    resource: power-unit
    label: Power unit
    list: whole
    raise:
      - { state: $pmuAlarmNoPMUDetected, fault: raised, code: missing, text: It is missing }
      - { state: $pmuAlarmInvalidFirmware, fault: raised, code: configuration,
          text: Its firmware is not valid }
      - { state: $pmuAlarmMainsFailure, fault: raised, code: mains }
      - { state: $pmuAlarmSelfTestFailure, fault: raised, code: power-supply,
          text: Its self-test failed }
      - { state: $pmuAlarmShutdownImminent, fault: raised, code: battery-low,
          text: It is about to shut down }
      - { state: $pmuAlarmTemperatureHigh, fault: raised, code: too-hot }
      - { state: $pmuAlarmBatteryProtect, fault: raised, code: disconnect,
          text: It protects the battery }
      - { state: $pmuAlarmBatteryVoltageLow, fault: raised, code: battery-low }
      - { state: $pmuAlarmBatteryVoltageHigh, fault: raised, code: battery,
          text: The battery's voltage is high }
      - { state: $pmuAlarmCurrentOutHigh, fault: raised, code: overload }
      - { state: $pmuAlarmVoltageOutLow, fault: raised, code: low-voltage }
      - { state: $pmuAlarmVoltageOutHigh, fault: raised, code: high-voltage }
    reading:
      - { name: Output voltage, like: voltage, value: $pmuStateOutVoltage, scale: 0.01 }
      - { name: Output current, like: current, value: $pmuStateOutCurrent, scale: 0.001 }
      - { name: Battery voltage, like: voltage, value: $pmuStateBatteryInVoltage, scale: 0.01 }

  - get: [fpAlarmFan1.0, fpAlarmFan2.0, fpAlarmFan3.0, fpAlarmNoFPDetected.0,
          fpAlarmInvalidFirmware.0]
    resource: front-panel
    label: Front panel
    list: whole
    raise:
      - { state: $fpAlarmFan1, fault: raised, code: fan, text: Fan 1 has failed }
      - { state: $fpAlarmFan2, fault: raised, code: fan, text: Fan 2 has failed }
      - { state: $fpAlarmFan3, fault: raised, code: fan, text: Fan 3 has failed }
      - { state: $fpAlarmNoFPDetected, fault: raised, code: missing, text: It is missing }
      - { state: $fpAlarmInvalidFirmware, fault: raised, code: configuration,
          text: Its firmware is not valid }

examples:
  - input: |
      paAlarmVSWRFault.0=raised
    expect:
      - { kind: raise, type: antenna, severity: major, text: "Amplifier: The VSWR is high" }
